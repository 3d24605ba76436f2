;; expect: stuck says identity; apart
(module
  (type $pet (struct))
  (type $cat (struct (field i32)))
  (type $dog (struct (field i32)))
  (global $cat (rtt 1 $cat) (rtt.sub $cat (rtt.canon $pet)))
  (global $dog (rtt 1 $dog) (rtt.sub $dog (rtt.canon $pet)))
  (func (result i32)
    (ref.test (struct.new_default_with_rtt $cat (global.get $cat)) (global.get $dog))))
