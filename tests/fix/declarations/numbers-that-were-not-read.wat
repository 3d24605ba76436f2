;; expect: stuck says not be read
(module
  (type $user (struct (field (ref null $used))))
  (type $used (struct))
  (func (drop (struct.new_defualt 1))))
