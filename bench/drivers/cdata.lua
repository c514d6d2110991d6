-- Loops over C data. usage: cdata.lua NAME
local ffi, bit = require "ffi", require "bit"
local band, bor, bxor, lshift, rshift = bit.band, bit.bor, bit.bxor, bit.lshift, bit.rshift

local seed = 1
local function random(n)
  seed = seed * 16807 % 2147483647
  return seed % n
end

local idioms = {}

-- An array of structs of floats, updated in place.
idioms["particles"] = function()
  ffi.cdef [[
    typedef struct { float x, y; } point;
    typedef struct { point position, velocity; float life; uint8_t r, g, b, a; } particle;
  ]]
  local count = 20000
  local system = { particles = ffi.new("particle[?]", count), count = count, gravity = -9.8 }
  local function spawn(p)
    p.position.x, p.position.y = 0, 1
    p.velocity.x, p.velocity.y = random(200) / 20 - 5, random(200) / 10
    p.life = 1 + random(300) / 100
    p.r, p.g, p.b = random(256), random(256), random(256)
  end
  function system:update(dt)
    for i = 0, self.count - 1 do
      local p = self.particles[i]
      p.life = p.life - dt
      if p.life <= 0 then spawn(p) end
      p.velocity.y = p.velocity.y + self.gravity * dt
      p.position.x = p.position.x + p.velocity.x * dt
      p.position.y = p.position.y + p.velocity.y * dt
      if p.position.y < 0 then p.position.y, p.velocity.y = 0, -p.velocity.y * 0.6 end
      p.a = math.min(p.life, 1) * 255
    end
  end
  for _ = 1, 2000 do system:update(1 / 60) end
  local sum = 0
  for i = 0, count - 1 do sum = sum + system.particles[i].position.y + system.particles[i].a end
  return ("%.3f"):format(sum)
end

-- Arithmetic on a metatype, whose every operator makes a temporary.
idioms["vectors"] = function()
  ffi.cdef "typedef struct { float x, y, z; } vec3;"
  local vec3
  vec3 = ffi.metatype("vec3", {
    __add = function(a, b) return vec3(a.x + b.x, a.y + b.y, a.z + b.z) end,
    __sub = function(a, b) return vec3(a.x - b.x, a.y - b.y, a.z - b.z) end,
    __mul = function(a, k) return vec3(a.x * k, a.y * k, a.z * k) end,
    __index = { dot = function(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end },
  })
  local count = 1000
  local positions, velocities = ffi.new("vec3[?]", count), ffi.new("vec3[?]", count)
  for i = 0, count - 1 do positions[i] = vec3(random(100), random(100), random(100)) end
  local centre = vec3(50, 50, 50)
  for _ = 1, 4000 do
    for i = 0, count - 1 do
      local pull = centre - positions[i]
      velocities[i] = velocities[i] + pull * (0.01 / math.sqrt(pull:dot(pull) + 1))
      positions[i] = positions[i] + velocities[i] * 0.1
    end
  end
  return ("%.1f"):format(positions[0]:dot(positions[1]))
end

-- A 3x3 convolution and a conversion to grey, over RGBA pixels.
idioms["image-filter"] = function()
  ffi.cdef "typedef struct { uint8_t r, g, b, a; } pixel;"
  local width, height = 640, 400
  local from, to = ffi.new("pixel[?]", width * height), ffi.new("pixel[?]", width * height)
  for i = 0, width * height - 1 do from[i] = { random(256), random(256), random(256), 255 } end
  local kernel = ffi.new("int[3][3]", { { 1, 2, 1 }, { 2, 4, 2 }, { 1, 2, 1 } })
  local function blur(source, target)
    for y = 1, height - 2 do
      for x = 1, width - 2 do
        local r, g, b = 0, 0, 0
        for dy = 0, 2 do
          local row, weights = source + (y + dy - 1) * width + x, kernel[dy]
          r = r + row[-1].r * weights[0] + row[0].r * weights[1] + row[1].r * weights[2]
          g = g + row[-1].g * weights[0] + row[0].g * weights[1] + row[1].g * weights[2]
          b = b + row[-1].b * weights[0] + row[0].b * weights[1] + row[1].b * weights[2]
        end
        local p = target[y * width + x]
        p.r, p.g, p.b = rshift(r, 4), rshift(g, 4), rshift(b, 4)
      end
    end
  end
  local function grey(image)
    for i = 0, width * height - 1 do
      local p = image[i]
      p.a = 0.3 * p.r + 0.59 * p.g + 0.11 * p.b
    end
  end
  local sum = 0
  for _ = 1, 30 do
    blur(from, to)
    grey(to)
    from, to = to, from
    sum = sum + from[width * 100 + 100].a
  end
  return sum
end

-- Headers with bit fields, reached by casts, and a checksum over each payload.
idioms["packet-parser"] = function()
  ffi.cdef [[
    typedef struct __attribute__((packed)) {
      uint8_t words : 4, version : 4, protocol;
      uint16_t length;
      uint32_t source;
      uint64_t stamp;
    } header;
  ]]
  local header, halves = ffi.typeof "header *", ffi.typeof "const uint16_t *"
  local function swap16(n) return bor(rshift(n, 8), lshift(band(n, 255), 8)) end
  local size, used = 2 ^ 20, 0
  local buffer = ffi.new("uint8_t[?]", size)
  while used < size - 100 do
    local h, length = ffi.cast(header, buffer + used), 16 + 2 * random(24)
    h.words, h.version, h.protocol, h.length = 4, 4 + 2 * random(2), random(3), swap16(length)
    h.source, h.stamp = random(2 ^ 31), used * 1000003ULL
    for i = 16, length - 1 do buffer[used + i] = random(256) end
    used = used + length
  end
  local bytes, sources, latest, checks = { [0] = 0, 0, 0 }, ffi.new "uint32_t[256]", 0ULL, 0
  for _ = 1, 200 do
    local p, stop = buffer + 0, buffer + used
    while p < stop do
      local h = ffi.cast(header, p)
      local length = swap16(h.length)
      if h.version == 4 then
        local payload, sum = ffi.cast(halves, p + h.words * 4), 0
        for i = 0, rshift(length - 16, 1) - 1 do sum = sum + payload[i] end
        checks = bxor(checks, band(sum + rshift(sum, 16), 0xffff))
      end
      bytes[h.protocol] = bytes[h.protocol] + length
      local network = band(bit.bswap(h.source), 255)
      sources[network] = sources[network] + 1
      if h.stamp > latest then latest = h.stamp end
      p = p + length
    end
  end
  return bytes[0], bytes[2], sources[7], tostring(latest), checks
end

-- An open-addressed table of 64-bit keys.
idioms["hashing"] = function()
  local slots = 2 ^ 16
  local keys, state, probes = ffi.new("uint64_t[?]", slots), 88172645463325252ULL, 0
  for _ = 1, 100 do
    ffi.fill(keys, slots * 8)
    for _ = 1, slots / 2 do
      state = bxor(state, lshift(state, 13))
      state = bxor(state, rshift(state, 7))
      state = bxor(state, lshift(state, 17))
      local slot = tonumber(rshift(state * 0x9E3779B97F4A7C15ULL, 48))
      while keys[slot] ~= 0 do slot, probes = band(slot + 1, slots - 1), probes + 1 end
      keys[slot] = state
    end
  end
  return probes, tostring(state % 1000003)
end

-- A search tree whose nodes point to each other.
idioms["linked-tree"] = function()
  ffi.cdef "typedef struct node { struct node *left, *right; int key, hits; } node;"
  local count = 4000
  local pool, used = ffi.new("node[?]", count + 1), 1
  pool[0].key = count / 2
  local function insert(n, key)
    while n.key ~= key do
      local child = key < n.key and n.left or n.right
      if child == nil then
        child, used = pool + used, used + 1
        child.key = key
        if key < n.key then n.left = child else n.right = child end
      end
      n = child
    end
    n.hits = n.hits + 1
  end
  for _ = 1, 1500000 do insert(pool + 0, random(count)) end
  return used, pool[17].hits
end

print(assert(idioms[arg[1]], "no such program")())
