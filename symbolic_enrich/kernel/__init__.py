"""The trusted part: it reads a claim from its text, checks a certificate, and makes the verdict.

| Modules | Job |
|---|---|
| `memory` | Results of pure functions, kept. |
| `polynomials`, `elementary`, `unknowns` | Rational functions of variables, of `exp` and the like, and of symbols. |
| `formulas`, `context`, `terms` | First-order formulas; what is evident from hypotheses; partial functions. |
| `matrices`, `systems`, `kinds/` | Linear algebra; equations as data, with a class for each kind. |
| `proofs`, `orbits`, `rules/` | What a proof is; the words about one orbit; logic, and the theorems by topic. |
| `reading`, `functions` | What an expression means, and a function that is not given. |
| `models`, `cancelling`, `regions` | What the text of a model means: the whole, its rates, and its region. |
| `places`, `branches`, `long_run`, `reproduction` | What the words about points and orbits mean. |
| `calculus`, `kinks`, `limits`, `solutions` | What `diff`, `limit` and `solves` mean. |
| `words`, `statements` | Each word of a claim, and the whole claim as a formula. |
| `verdicts`, `encoding` | Certificates and the verdict; certificates as JSON. |
"""
