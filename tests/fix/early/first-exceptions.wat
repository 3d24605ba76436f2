;; expect: stuck says no equivalent; try_table
(module
  (tag $oops)
  (func (param exnref)
    (block $caught (drop (br_on_exn $caught $oops (local.get 0))))))
