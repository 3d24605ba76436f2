;; expect: stuck says identity; define a type for each
(module
  (type $any (struct))
  (type $pet (struct (field i32)))
  (func (result i32)
    (ref.test
      (struct.new_default_with_rtt $pet (rtt.canon $pet))
      (rtt.sub $pet (rtt.canon $any)))))
