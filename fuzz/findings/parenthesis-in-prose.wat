(module)
some words (that open a parenthesis
