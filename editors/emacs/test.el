;;; test.el --- Wait for the open file's error, apply its fix, and save  -*- lexical-binding: t -*-

(defun wgc-test-wait-for (what condition)
  (with-timeout (60 (error "Gave up waiting for %s" what))
    (while (not (funcall condition))
      (accept-process-output nil 0.05))))

;; A batch has no command loop, and is never idle.
(run-hooks 'post-command-hook)
(wgc-test-wait-for "the server" #'eglot-managed-p)
(flymake-start)
(wgc-test-wait-for "a diagnostic" #'flymake-diagnostics)

(let* ((found (car (flymake-diagnostics)))
       (start (flymake-diagnostic-beg found))
       (end (flymake-diagnostic-end found)))
  (cl-assert (equal (buffer-substring start end) "get_local"))
  (eglot-code-actions start end "quickfix" t))
(save-buffer)
