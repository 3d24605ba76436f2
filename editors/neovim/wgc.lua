-- Put this file in ~/.config/nvim/plugin/.
local server = { name = "wgc", cmd = { "wgc", "lsp" } }
local group = vim.api.nvim_create_augroup("wgc", {})
local client_id

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "wat", "wast" },
  callback = function(event)
    -- These decide the indentation where no wgc.toml does.
    vim.opt_local.expandtab = true
    vim.opt_local.shiftwidth = 2
    if vim.lsp.start then
      vim.lsp.start(server)
    else -- Before Neovim 0.8.
      client_id = client_id or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(event.buf, client_id)
    end
  end,
})

vim.api.nvim_create_autocmd("BufWritePre", {
  group = group,
  pattern = { "*.wat", "*.wast" },
  callback = function()
    local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
    format()
  end,
})

-- `:lua vim.lsp.codelens.run()` runs the test on the cursor's line.
vim.api.nvim_create_autocmd({ "BufWritePost", "CursorHold" }, {
  group = group,
  pattern = "*.wat",
  callback = function() vim.lsp.codelens.refresh() end,
})

vim.lsp.commands["wgc.runTest"] = function(command)
  vim.cmd("wall | new")
  vim.fn.termopen(vim.list_extend({ "wgc" }, command.arguments))
end
