(module
  (func (export "f")
    (@metadata.code.trace_inst "\01") (nop)) ;; W0010
  (@custom "reloc.CODE" "\00\00")) ;; W0009
