local function f(a, ...) return a.b[1]:c "d" {e = 2; [3] = nil, 0x1p4} end -- note
for i = 1, #t, 2 do if not a and b or c then break elseif -x ^ 2 .. y then goto z else end end
for k, v in pairs(t) do while true do repeat a, b = (f)(), 'x\z \u{41}' until k ~= v // 1 end end
::z:: local a <const> = [==[ long ]==] --[[ comment ]] function t.a:b() return false; end
