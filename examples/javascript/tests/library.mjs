import config, { limit as most } from "./config.mjs"
export default await fetch(import.meta.url)
export { most as "the most" }
