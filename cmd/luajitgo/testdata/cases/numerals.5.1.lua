-- read("*n") is scanf in Lua 5.1.
for _, text in ipairs{
  "inf x", "-Infinity x", "infi x", "in", "nan x", "nan(12) x", "1e x", "1e+ x", "0x x", "0x1p x", "0x.8p1 x", ". x", "- 1",
  "1.5.5", "+.5e1z", "1e999 x", ("1"):rep(300) .. " x", (" "):rep(1e5) .. ("0"):rep(2e5) .. "7.5e x",
} do
  local f = io.tmpfile()
  f:write(text)
  f:seek("set")
  print(text:sub(-12), f:read("*n"), f:read("*a"))
  f:close()
end
