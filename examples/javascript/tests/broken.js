const area = (width, height = ) => width * height

function total(items) {
  return items.reduce((sum, item) => sum + item.cents / 100, 0
}

const label = `${count +} of ${/items?/.source}`
