-- Drives project/main.wat, which Neovim has open: goes to the definition of the function it calls.

local function run()
  local function is_ready()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client ~= nil and client.initialized
  end
  assert(vim.wait(60000, is_ready, 20), "gave up waiting for the server")

  vim.fn.search("\\$answer")
  vim.lsp.buf.definition()
  local function has_moved() return vim.fn.expand("%:t") == "answer.wat" end
  assert(vim.wait(60000, has_moved, 20), "gave up waiting for the other part")
  assert(vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 6 }), "the cursor is elsewhere")
  for _, part in ipairs({ "main.wat", "answer.wat" }) do
    local found = vim.diagnostic.get(vim.fn.bufnr(part))
    assert(#found == 0, vim.inspect(found))
  end
end

local ok, failure = pcall(run)
if not ok then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(ok and "quitall!" or "cquit")
