// Says of each text on standard input whether V8 compiles it. Nothing is run.
const vm = require("node:vm");

for (const { text, isModule } of JSON.parse(require("node:fs").readFileSync(0, "utf8"))) {
  try {
    isModule ? new vm.SourceTextModule(text) : new vm.Script(text);
    console.log("");
  } catch (error) {
    console.log(JSON.stringify(error.message));
  }
}
