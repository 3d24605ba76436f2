;;; wgc.el --- Edit WebAssembly text with wgc  -*- lexical-binding: t -*-

(require 'eglot)

(define-derived-mode wgc-wat-mode lisp-data-mode "WAT"
  "Major mode for WebAssembly text, served by `wgc lsp'."
  ;; These decide the indentation where no wgc.toml does.
  (setq-local indent-tabs-mode nil tab-width 2 lisp-indent-offset 2)
  (setq-local comment-start ";;" comment-add 0)
  (modify-syntax-entry ?\( "()1nb")
  (modify-syntax-entry ?\) ")(4nb")
  (modify-syntax-entry ?\; ". 123")
  (add-hook 'before-save-hook
            (lambda () (when (eglot-managed-p) (eglot-format-buffer)))
            nil t)
  (eglot-ensure))

(add-to-list 'auto-mode-alist '("\\.was?t\\'" . wgc-wat-mode))
(add-to-list 'eglot-server-programs '(wgc-wat-mode "wgc" "lsp"))

(provide 'wgc)
