-- Drives project/vet.wat and project/zoo.wat through the features for hierarchies, imports and
-- annotations. Neovim 0.7 shows no inlay hints and applies no extra edits of a completion, so for
-- those two this asks through Neovim's client and applies the edits with its functions.

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), "gave up waiting for " .. what)
end

local function errors(buffer)
  return vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR })
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

local function count(words, buffer)
  return #vim.split(text(buffer), words, { plain = true }) - 1
end

--- Puts the cursor on the last character of the first `words` in a file.
local function go_to(file, words)
  vim.cmd("cclose | buffer " .. vim.fn.bufadd(file))
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. words, "ce") > 0, words)
end

local function ask(method, params)
  local replies = assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return select(2, next(replies)).result
end

local function ask_here(method)
  return ask(method, vim.lsp.util.make_position_params())
end

local function apply_fix(title)
  local is_applied = false
  vim.ui.select = function(choices, options, choose)
    assert(vim.startswith(options.format_item(choices[1]), title), vim.inspect(choices))
    choose(choices[1])
    is_applied = true
  end
  vim.lsp.buf.code_action()
  wait_for(title, function() return is_applied end)
end

--- The lines that `command` puts into the quickfix list.
local function listed(command)
  vim.fn.setqflist({})
  command()
  wait_for("a list", function() return #vim.fn.getqflist() > 0 end)
  local show = function(item) return vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ":t") .. ":" .. item.lnum end
  return table.concat(vim.tbl_map(show, vim.fn.getqflist()), " ")
end

--- Adds `line` to a file, and gives the completions at its `|`, the best first.
local function completions(file, line)
  go_to(file, "(")
  vim.fn.append("$", (line:gsub("|", "")))
  vim.fn.cursor(vim.fn.line("$"), line:find("|", 1, true))
  local items = ask_here("completion").items
  table.sort(items, function(a, b) return a.sortText < b.sortText end)
  return items
end

local function accept(item)
  local edits = vim.list_extend({ item.textEdit }, item.additionalTextEdits or {})
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
end

local function passes_check()
  vim.cmd("noautocmd wall")
  local output = vim.fn.system({ "wgc", "check" })
  assert(vim.v.shell_error == 0, output)
end

local function imports()
  wait_for("the unknown name", function() return #errors(0) == 1 end)
  go_to("vet.wat", "$hat")
  apply_fix("import `$hatch` from `zoo`")
  passes_check()

  go_to("vet.wat", "call $hat")
  assert(ask_here("hover").contents.value:find("Hatches an owl"))
  assert(listed(vim.lsp.buf.incoming_calls) == "zoo.wat:10 vet.wat:" .. vim.fn.line("$", vim.fn.bufwinid("vet.wat")))

  vim.api.nvim_buf_set_lines(vim.fn.bufnr("vet.wat"), 0, -1, true, { "(type (struct))" })
  accept(completions("vet.wat", '(import "zoo" "|")')[1])
  assert(count("(type $animal") == 1 and count("(func $hatch (result (ref $animal)))") == 1, text())
  passes_check()
end

local function hierarchy()
  go_to("zoo.wat", "$animal")
  assert(listed(vim.lsp.buf.implementation) == "zoo.wat:2 zoo.wat:3")

  go_to("zoo.wat", "$leg")
  vim.lsp.buf.rename("feet")
  wait_for("the rename", function() return count("$feet") == 4 end)

  vim.cmd("normal! 0f)a (field $age i64)")
  wait_for("the errors of the new field", function() return #errors(nil) > 0 end)
  go_to("zoo.wat", "$ag")
  apply_fix("add `$age` of `$animal`")
  assert(count("$age") == 3 and count("$age", vim.fn.bufnr("vet.wat")) == 1, text())
  passes_check()

  local range = { start = { line = 0, character = 0 }, ["end"] = { line = 11, character = 0 } }
  local hints = ask("inlayHint", { textDocument = vim.lsp.util.make_text_document_params(), range = range })
  local labels = vim.tbl_map(function(hint) return hint.label end, hints)
  assert(table.concat(labels, " ") == "$feet: $age: $span: [(ref $animal)] [i32]", vim.inspect(labels))

  accept(completions("zoo.wat", "(type (sub $bird (struct |)))")[1])
  assert(count("(field $span f64)") == 3, text())
  passes_check()
end

local function annotations_and_ranks()
  go_to("zoo.wat", "$wil")
  assert(ask_here("hover").contents.value:find("`false` and `true`"))
  for line, first in pairs({
    ["(@if (not |) (@then))"] = "$wild",
    ["(@if $wild (@|))"] = "@then",
    ["(type (sub $| (struct)))"] = "$animal",
  }) do
    assert(completions("zoo.wat", line)[1].label == first, line)
    vim.cmd("$delete")
  end
  local items = completions("zoo.wat", "(func (result i32) (struct.g|))")
  local is_read = function(item) return vim.startswith(item.label, "struct.get") end
  assert(vim.tbl_filter(is_read, items)[1].label == "struct.get")
  vim.cmd("$delete")
end

local function bad_settings()
  local settings = vim.fn.readfile("wgc.toml")
  vim.fn.writefile(vim.tbl_map(function(line) return (line:gsub("answer", "anwser")) end, settings), "wgc.toml")
  go_to("main.wat", "$answ")
  wait_for("the bad path", function() return #errors(vim.fn.bufadd("wgc.toml")) == 1 end)
  vim.lsp.buf.definition()
  wait_for("the other part", function() return vim.fn.expand("%:t") == "answer.wat" end)
  assert(#errors(nil) == 1, vim.inspect(errors(nil)))
  vim.fn.writefile(settings, "wgc.toml")
end

local function test_lens()
  go_to("zoo.wat", "(@test")
  vim.cmd("doautocmd CursorHold")
  wait_for("the lens", function() return #vim.lsp.codelens.get(vim.api.nvim_get_current_buf()) == 1 end)
  vim.lsp.codelens.run()
  wait_for("the test's result", function() return count("1 passed, 0 failed") == 1 end)
end

local ok, failure = xpcall(function()
  for _, part in ipairs({ imports, hierarchy, annotations_and_ranks, bad_settings, test_lens }) do
    part()
  end
end, debug.traceback)
if not ok then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(ok and "quitall!" or "cquit")
