;; expect: stuck says unknown type `$text`
(type $label (struct (field $caption (ref $text))))
