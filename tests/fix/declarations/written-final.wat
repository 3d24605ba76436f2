;; expect: stuck says final; may be the subtype
(module
  (type $sealed (sub final (struct)))
  (type $child (sub $sealed (struct))))
