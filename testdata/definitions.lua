---@meta

---@class Account
---@field Balance number
---@field ID integer
---@field Limits table<string, integer[]>
---@field Notify fun()
---@field Owner luajitgo_test.unit
---@field cents integer
---@field closed boolean
---@field deposit fun(self: Account, p2: number)
---@field holder fun(self: Account): luajitgo_test.unit
---@overload fun(p2: number): number

---@class Point
---@field X number
---@field Y number
---@operator add(Point): Point
---@operator unm: Point

---@class luajitgo_test.unit
---@field At Point
---@field Data string
---@field Friend luajitgo_test.unit
---@field ID integer
---@field Move fun(self: luajitgo_test.unit, p2: number, p3: number): luajitgo_test.unit
---@field Path Point[]
---@field Stock table<string, integer>
---@field String fun(self: luajitgo_test.unit): string
---@field Timeout integer
---@field name string

---@type Account[]
bank = nil

---@type fun(p1: string, ...: integer): Account, boolean
open = nil

---@type function
raw = nil

---@type { each: (fun(p1: (fun(p1: Point)))), ["not a name"]: string, sizes: number[], version: integer }
util = nil

---@class my.module
---@field upper fun(p1: string): string
