;; expect: error 3,5,7,9,11 says not WebAssembly text; ;;
(module
 123: CheckRadioButton(dialog, first, last) — clear all
  (func (export "a"))
ctl32 can route a string
  (func (export "b"))
rDragDrop(window, target) — return S_OK.
  (func (export "c")
    2: then — store it
    nop)
Layout(context) -> DWORD
  (func (export "d")))
