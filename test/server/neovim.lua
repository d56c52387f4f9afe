-- Edits a file as a person would, and prints what the editor showed. Its argument is the set-up from docs/editors.md.
dofile(arg[1])
vim.cmd("filetype on")

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), "timed out waiting for " .. what)
end

local function wait_for_diagnostics(count)
  wait_for(count .. " diagnostics", function()
    return #vim.diagnostic.get(0) == count
  end)
end

local function wait_for_edit(action)
  local tick = vim.b.changedtick
  action()
  wait_for("an edit", function()
    return vim.b.changedtick ~= tick
  end)
end

local seen = {}
vim.ui.select = function(items, _, choose)
  seen.menu = vim.tbl_map(function(item)
    return item.action.title
  end, items)
  choose(items[1])
end

vim.cmd.edit("app.py")
wait_for_diagnostics(2)

vim.fn.search("id=")
vim.cmd("normal! idata-")
wait_for_diagnostics(3)
local typed = vim.diagnostic.get(0, { lnum = 0 })[1]
seen.marked = vim.fn.getline(1):sub(typed.col + 1, typed.end_col)

wait_for_edit(vim.lsp.buf.code_action)
wait_for_diagnostics(2)
wait_for_edit(vim.cmd.KwfixAll)
wait_for_diagnostics(1)

vim.fn.writefile({ "[tool.kwfix]", 'ignore = ["format-map"]' }, "pyproject.toml")
wait_for_diagnostics(0)

seen.lines = vim.fn.getline(1, "$")
io.stdout:write(vim.json.encode(seen))
