local function area(width, height)
  return (width * height
end

local sizes = { 1, 2, 3 }

for _, size in ipairs(sizes) do
  if size > 1 then then
    print(area(size, size))
  end
end

local function total()
  return sizes[1] + $ sizes[2]
end
