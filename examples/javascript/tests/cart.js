#!/usr/bin/env node
// No semicolons, and each of the corners that need context.
const price = /^(\d+)\/(\d+)$/

class Cart {
  #items = []
  static
  empty = new Cart()

  get total() {
    return this.#items.reduce((sum, { cents, count = 1 }) => sum + cents * count, 0) / 100
  }

  async *[Symbol.asyncIterator]() {
    for await (const item of this.#items) yield item
  }

  add(text) {
    const [, cents, count] = price.exec(text) ?? []
    this.#items.push({ cents: +cents, count: count ? count / 1 / 1 : undefined })
    return this
  }
}

let of = 0, async = 1
of
++async
const show = async (cart, unit = (1, "$")) => `${unit}${cart?.total.toFixed(2)} for ${{ of }.of}`
show(Cart.empty.add("250/2")).then(line => console.log(line))
