-- Works in Neovim as a person would, with `murec` on the PATH, in an empty folder. `.ci/editors` runs it.

---@param what string
---@param is_done fun(): boolean
local function await(what, is_done)
  assert(vim.wait(20000, is_done, 10), "this never happened: " .. what)
end

---@param line integer
---@return string
local function text(line)
  return vim.fn.getline(line)
end

--- Puts the cursor on the last character of the first match.
---@param pattern string
local function go(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "ce") > 0, pattern)
end

---@param name string
---@param lines string[]
local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
  await("the server starts", function()
    local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
    return client ~= nil and client.initialized == true
  end)
end

local function definitions()
  vim.fn.writefile({ "# Twice x.", "double(x) = x + x" }, "double.rec")
  open("main.rec", { 'use "double.rec"', "use lists", "main(𝑥) ← 𝑥 ∸ doubel(𝑥)", "last[x]<-reverse[x]" })
  await("an error is marked", function()
    return #vim.diagnostic.get(0) == 1
  end)
  local problem = vim.diagnostic.get(0)[1]
  assert(text(3):sub(problem.col + 1, problem.end_col) == "doubel", "the mark is on the word")

  vim.ui.select = function(actions, _, choose)
    choose(actions[1])
  end
  go("doubel")
  vim.lsp.buf.code_action()
  await("the quick fix mends it", function()
    return text(3) == "main(𝑥) ← 𝑥 ∸ double(𝑥)" and #vim.diagnostic.get(0) == 0
  end)

  go("∸ dou")
  vim.lsp.buf.hover()
  await("a window shows the comment", function()
    local windows = vim.api.nvim_list_wins()
    local shown = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(windows[#windows]), 0, -1, false)
    return vim.tbl_contains(shown, "Twice x.")
  end)

  vim.lsp.buf.rename("twice")
  await("the call is renamed", function()
    return text(3) == "main(𝑥) ← 𝑥 ∸ twice(𝑥)"
  end)
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  await("the text is laid out", function()
    return text(4) == "last[x] <- reverse[x]"
  end)
  vim.cmd("silent wall")
  assert(vim.fn.readfile("double.rec")[2] == "twice(x) = x + x", "the closed file is renamed too")
  assert(vim.fn.system("murec eval --numeric 'twice(4)' main.rec") == "8\n", "the result runs")

  go("reverse")
  vim.lsp.buf.definition()
  await("the library opens", function()
    return vim.startswith(vim.fn.getline("."), "reverse[") and vim.bo.filetype == "murec"
  end)
end

local function labels()
  open("copy.s", { "IF X ≠ 0 GOTO a1", "this is no instruction", "[A] X ← X − 1" })
  go("a1")
  vim.lsp.buf.definition()
  await("the cursor goes to the label", function()
    return vim.fn.line(".") == 3
  end)
end

for _, test in ipairs({ definitions, labels }) do
  local passed, failure = pcall(test)
  if not passed then
    io.stderr:write(tostring(failure), "\n")
    vim.cmd("cquit")
  end
end
io.stdout:write("Neovim: all passed\n")
vim.cmd("qall!")
