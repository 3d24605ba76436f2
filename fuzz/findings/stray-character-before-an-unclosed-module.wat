é
(module
  (func