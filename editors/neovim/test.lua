-- Drives the file that Neovim has open: waits for its error, applies the fix, and saves.

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), "gave up waiting for " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function run()
  wait_for("a diagnostic", function() return #errors() == 1 end)
  local found = errors()[1]
  local line = vim.api.nvim_buf_get_lines(0, found.lnum, found.lnum + 1, true)[1]
  assert(line:sub(found.col + 1, found.end_col) == "get_local", vim.inspect(found))

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  vim.lsp.buf.code_action()
  wait_for("the fix", function() return #errors() == 0 end)
  vim.cmd("write")
end

local ok, failure = pcall(run)
if not ok then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(ok and "quitall!" or "cquit")
