-- Neovim's Lua library, its API, its event loop and a thread.
local function show(...) io.write(table.concat(vim.tbl_map(vim.inspect, {...}), " "), "\n") end
show(jit ~= nil, require("ffi").sizeof "int64_t", "\x41", bit.bxor(5, 3))
show(vim.split("a,b,,c", ","), vim.tbl_deep_extend("force", {a = {1}}, {b = {c = true}}), vim.deepcopy {x = {2}})
show(vim.json.decode(vim.json.encode {list = {1, 2.5, "x"}}), vim.mpack.decode(vim.mpack.encode {1, {k = "v"}}))
local lines = {}
for i = 1, 2000 do lines[i] = ("line %d"):format(i * i % 97) end
vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
vim.cmd "sort u"
show(vim.fn.line "$", vim.api.nvim_get_current_line(), vim.fn.luaeval("_A + 1", 41), pcall(vim.cmd, "nonsense"))
local ticks, timer = 0, vim.loop.new_timer()
timer:start(1, 1, vim.schedule_wrap(function() ticks = ticks + 1 end))
show((vim.wait(5000, function() return ticks >= 3 end)))
timer:close()
vim.loop.new_thread(function(n) io.write("thread ", n + 1, "\n") io.flush() end, 1):join()
show(require("vim.lsp.util").parse_snippet "f(${1:a})", vim.uri_from_fname "/a b")
