-- LibDeflate: compress its own source at three levels and expand it again, arg[1] times.
local rounds = tonumber(arg[1])
_G.arg = nil -- or the module acts as a command
local deflate, text, sum = dofile("LibDeflate.lua"), assert(io.open("LibDeflate.lua", "rb")):read("*a"), 0
for _ = 1, rounds do
  for _, level in ipairs { 1, 5, 8 } do
    local packed = deflate:CompressZlib(text, { level = level })
    assert(deflate:DecompressZlib(deflate:DecodeForPrint(deflate:EncodeForPrint(packed))) == text)
    sum = sum + #packed
  end
end
print(sum)
