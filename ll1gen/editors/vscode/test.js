// The TextMate grammar, on VS Code's own tokenizer and with its grammar for Rust.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const files = { "source.ll1": "ll1.tmLanguage.json", "source.rust": "node_modules/tm-grammars/grammars/rust.json" };
const grammar = new textmate.Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(fs.readFileSync(path.join(__dirname, files[scope]), "utf8")),
}).loadGrammar("source.ll1");

async function tokenize(text) {
  const all = [];
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = (await grammar).tokenizeLine(line, stack);
    all.push(...tokens.map((it) => [line.slice(it.startIndex, it.endIndex).trim(), it.scopes.at(-1)]));
    stack = ruleStack;
  }
  assert.equal(stack.depth, 1, `something is left open in\n${text.slice(0, 200)}`);
  return new Map(all);
}

async function expect(text, wanted) {
  const scopes = await tokenize(text);
  for (const [word, scope] of Object.entries(wanted)) assert.match(String(scopes.get(word)), scope, word);
}

test("actions and types are Rust, and what follows them is not", () =>
  expect(`%{ use a::b; %}\npub sum: u32\n  = l:sum "{" #add { let x = '}'; fn f() { "}" } if l { 1 } }\n  | WORD ;\nnext = "x"i ;`, {
    use: /^keyword.*rust$/,
    sum: /^source.ll1$/,
    u32: /^entity.name.type.*rust$/,
    '"{"': /^string.quoted.ll1/,
    "#add": /^entity.name.tag/,
    let: /rust$/,
    if: /^keyword.control.rust/,
    WORD: /^variable.other.enummember/,
    next: /^entity.name.function.ll1/,
    '"x"i': /^string.quoted.ll1/,
  }));

test("a mode, a pattern and a textbook rule hold no Rust", () =>
  expect(`%mode inner { %token A /[{"/]\\// pop }\nE' -> { let } E' // Why.\n  | { if`, {
    inner: /^entity.name.namespace/,
    '/[{"/]\\//': /^string.regexp/,
    pop: /^keyword.other/,
    "E'": /^entity.name.function/,
    "{ let } E'": /^source.ll1$/,
    "// Why.": /^comment/,
  }));

test("each example ends outside any rule", async () => {
  const examples = path.join(__dirname, "../../../examples");
  const folders = fs.readdirSync(examples).map((it) => path.join(examples, it, "src"));
  const all = folders.flatMap((it) => fs.readdirSync(it).map((file) => path.join(it, file))).filter((it) => it.endsWith(".ll1"));
  assert.ok(all.length >= 10);
  for (const file of all) await tokenize(fs.readFileSync(file, "utf8"));
});
