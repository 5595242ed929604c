-- gavel for Neovim 0.7 and later. Copy this file to ~/.config/nvim/plugin/.
-- To change the command: vim.g.gavel_command = { "gavel", "lsp", "--rules", "copl/Nat" }

---@type integer? One server serves every buffer, so that each sees the others' unsaved edits.
local client_id

---@param buffer integer
local function attach(buffer)
  local config = { name = "gavel", cmd = vim.g.gavel_command or { "gavel", "lsp" } }
  if vim.lsp.start then
    config.root_dir = "/"
    vim.lsp.start(config)
    return
  end
  if not client_id or vim.lsp.client_is_stopped(client_id) then
    client_id = vim.lsp.start_client(config)
  end
  if client_id then
    vim.lsp.buf_attach_client(buffer, client_id)
  end
end

-- Tab turns `\Gamma` into `Γ`. Anywhere else it is a tab.
local function expand_symbol()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local typed = vim.api.nvim_get_current_line():sub(1, column):match("\\[^%s\\]+$")
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local replies = typed and vim.lsp.buf_request_sync(0, "textDocument/completion", params, 2000)
  for _, reply in pairs(replies or {}) do
    local item = reply.result and reply.result.items and reply.result.items[1]
    if item and item.textEdit then
      local start, symbol = column - #typed, item.textEdit.newText
      vim.api.nvim_buf_set_text(0, row - 1, start, row - 1, column, { symbol })
      vim.api.nvim_win_set_cursor(0, { row, start + #symbol })
      return
    end
  end
  vim.api.nvim_feedkeys("\t", "in", false)
end

local group = vim.api.nvim_create_augroup("gavel", {})

for pattern, filetype in pairs({ ["*.rules"] = "gavel", ["*.deriv"] = "gavelderiv" }) do
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    group = group,
    pattern = pattern,
    command = "setlocal filetype=" .. filetype,
  })
end

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "gavel", "gavelderiv" },
  callback = function()
    attach(vim.api.nvim_get_current_buf())
    vim.bo.commentstring = "// %s"
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = true })
    vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = true })
    vim.keymap.set("n", "gO", vim.lsp.buf.document_symbol, { buffer = true })
    vim.keymap.set("i", "<Tab>", expand_symbol, { buffer = true })
  end,
})

-- From Neovim 0.9 the server highlights everything. These are for earlier versions.
vim.api.nvim_create_autocmd("Syntax", {
  group = group,
  pattern = { "gavel", "gavelderiv" },
  callback = function()
    vim.cmd([[
      syntax match Keyword /\v^(names|integers|strings|syntax|context|map|set|judge?ment|function|search|extends)>|<by>/
      syntax match Function /\v^[-─=═]{3,}\s*\S+/
      syntax match PreProc /\v\s\zs\@\l+/
      syntax match Comment "//.*"
    ]])
  end,
})
