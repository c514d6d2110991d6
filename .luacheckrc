-- Lua in this repository runs under several dialects, so allow the globals of all.
std = "max"
max_line_length = 120

-- Test scripts misuse the language on purpose.
exclude_files = { "**/testdata/**" }

files["bench/drivers"] = { max_line_length = 140 }
files["examples/love"] = { globals = { "love" } }
