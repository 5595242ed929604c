-- Edits mine.rules, a copy of stlc, as a user would. Neovim exits with 1 if anything is amiss.

---@param what string
---@param condition fun(): any
local function await(what, condition)
  assert(vim.wait(60000, condition, 20), "no " .. what .. ": " .. vim.inspect(vim.diagnostic.get(0)))
end

---@param typed string
local function press(typed)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(typed, true, false, true), "mtx", false)
end

--- Waits until this is the only underlined text, and gives its message.
---@param text string
---@return string
local function await_underlined(text)
  await("underline of " .. text, function()
    local found = vim.diagnostic.get(0)
    return #found == 1 and vim.fn.getline(found[1].lnum + 1):sub(found[1].col + 1, found[1].end_col) == text
  end)
  return vim.diagnostic.get(0)[1].message
end

---@param text string
---@return boolean
local function is_in_a_window(text)
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    if window ~= vim.api.nvim_get_current_win() and table.concat(lines):find(text, 1, true) then
      return true
    end
  end
  return false
end

local function rule_file()
  vim.cmd("edit mine.rules")
  assert(vim.bo.filetype == "gavel", vim.bo.filetype)
  vim.cmd([[%substitute/⊢ e1 e2 : τ2/⊢ e1 e2 : τ9/]])
  assert(await_underlined("τ9"):find("nothing determines"))
  press([[$hC\tau<Tab>2<Esc>]])
  assert(vim.fn.getline(".") == "Γ ⊢ e1 e2 : τ2", vim.fn.getline("."))
  await("end of the error", function() return #vim.diagnostic.get(0) == 0 end)

  press("hgd")
  await("jump to the sort", function() return vim.fn.getline(".") == "syntax τ ::=" end)
  press("gO")
  await("outline", function() return vim.bo.buftype == "quickfix" and vim.fn.search("T-Abs") > 0 end)
  vim.cmd("close")

  vim.cmd([[%substitute/↪ e2$/↪ true/ | write]])
  assert(await_underlined("preservation"):find("preservation fails for if true"))
end

local function derivation()
  vim.fn.writefile({ "⊢ λx:Bool. x : Bool → Bool by T-Abs {", "  x:Bool ⊢ x : Bool by T-True {}", "}" }, "a.deriv")
  vim.cmd("edit a.deriv")
  assert(await_underlined("x:Bool ⊢ x : Bool"):find("T-Var would fit", 1, true))
  assert(vim.fn.synIDattr(vim.fn.synID(1, vim.fn.getline(1):find("by"), 1), "name") == "Keyword")
  vim.fn.search("Abs")
  press("K")
  await("hover", function() return is_in_a_window("Γ, x:τ1 ⊢ e : τ2") end)
  press("gd")
  await("jump to the rule", function() return vim.fn.getline("."):find("--- T-Abs", 1, true) end)
  assert(vim.fn.expand("%:t") == "mine.rules")
end

local passed, failure = xpcall(function() rule_file() derivation() end, debug.traceback)
io.stderr:write("\n", passed and "" or failure .. "\n")
vim.cmd(passed and "quitall!" or "cquit 1")
