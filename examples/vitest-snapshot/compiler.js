// A stand-in for your compiler: it turns a sum such as "n + 1" into a module.

/** @param {string} sum */
export function compile(sum) {
  const terms = sum.split("+").map((term) => term.trim());
  const push = (term) => (term === "n" ? "local.get $n" : `i32.const ${term}`);
  const code = terms.map((term, index) => (index === 0 ? push(term) : `${push(term)} i32.add`));
  return `(func (export "sum") (param $n i32) (result i32) ${code.join(" ")})`;
}
