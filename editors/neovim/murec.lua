-- murec in Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.rec", "*.s", "*.urm", "*.rm", "*.reg", "*.loop", "*.while", "*.goto", "*.fractran" },
  callback = function(event)
    vim.bo[event.buf].filetype = "murec"
    vim.bo[event.buf].commentstring = "# %s"
    local config = { name = "murec", cmd = { "murec", "lsp" }, root_dir = vim.fn.getcwd() }
    client = vim.lsp.start and vim.lsp.start(config) or client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
