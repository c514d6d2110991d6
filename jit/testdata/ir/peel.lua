-- The loop keeps nothing of config.scale but its value. It must load state.n again in
-- each iteration, since rows[i] may be that table.
local config, state, rows = {scale = 3}, {n = 1}, {}
for i = 1, 50 do rows[i] = {n = 0} end
for _ = 1, 2 do
  for i = 1, 35 do rows[i].n = config.scale * state.n end
end
print(rows[35].n)
