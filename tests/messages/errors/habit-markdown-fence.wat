;; expect: repair 2 says Markdown
```wat
(module
  (func (export "f")))
```
