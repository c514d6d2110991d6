-- The cases of shortcuts.lua, under the rules of Lua 5.1.
dofile("testdata/scripts/shortcuts.lua")
