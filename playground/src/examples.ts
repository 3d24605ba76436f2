import classes from "../examples/classes.wat";
import closures from "../examples/closures.wat";
import equivalence from "../examples/equivalence.wat";
import oldSyntax from "../examples/old-syntax.wat";
import variance from "../examples/variance.wat";

/** Each with the tab that shows its point. */
export const EXAMPLES = [
  { title: "A class hierarchy", text: classes, tab: "types" },
  { title: "Closures", text: closures, tab: "run" },
  { title: "Variance", text: variance, tab: "messages" },
  { title: "Equivalent types", text: equivalence, tab: "types" },
  { title: "Old syntax to fix", text: oldSyntax, tab: "messages" },
] as const;
