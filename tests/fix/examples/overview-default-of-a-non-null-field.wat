;; expect: stuck says default
(module
  (type $link (struct (field (mut (ref $link)))))
  (func (drop (struct.new_default $link))))
