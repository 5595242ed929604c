;;; gavel-mode.el --- Edit gavel's rule files and derivations  -*- lexical-binding: t -*-

;; Version: 0.2.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Major modes for .rules and .deriv files, which start `gavel lsp' through Eglot.
;; Type \Gamma and then M-TAB to get Γ.

;;; Code:

(require 'eglot)

(defcustom gavel-command '("gavel" "lsp")
  "The language server and its arguments."
  :type '(repeat string)
  :group 'languages)

(defvar gavel-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?/ ". 12" table)
    (modify-syntax-entry ?\n ">" table)
    ;; This makes \Gamma one symbol, for completion to replace.
    (modify-syntax-entry ?\\ "_" table)
    table))

;; Older versions of Eglot do not ask the server for highlighting.
(defvar gavel-font-lock-keywords
  `((,(concat "^" (regexp-opt '("names" "integers" "strings" "syntax" "context" "judgment"
                                "judgement" "function" "search" "label" "extends" "remove"
                                "alias" "ascii" "latex" "map" "set" "parameter" "or" "def")
                              'symbols))
     . font-lock-keyword-face)
    ("^\\([-─=═]\\{3,\\}\\) *\\([^ \n]*\\)" (1 font-lock-keyword-face) (2 font-lock-function-name-face))
    ("\\_<\\(by\\) +\\([^ \n{]+\\)" (1 font-lock-keyword-face) (2 font-lock-function-name-face))
    (" \\(@[a-z]+\\)" 1 font-lock-preprocessor-face)))

;;;###autoload
(define-derived-mode gavel-mode prog-mode "gavel"
  "Major mode for gavel's rule files."
  (setq-local comment-start "// ")
  (setq-local font-lock-defaults '(gavel-font-lock-keywords))
  (eglot-ensure))

;;;###autoload
(define-derived-mode gavel-derivation-mode gavel-mode "gavel derivation"
  "Major mode for derivations that gavel checks.")

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.rules\\'" . gavel-mode))
;;;###autoload
(add-to-list 'auto-mode-alist '("\\.deriv\\'" . gavel-derivation-mode))

(add-to-list 'eglot-server-programs
             `((gavel-mode gavel-derivation-mode) . ,(lambda (&rest _) gavel-command)))

(provide 'gavel-mode)
;;; gavel-mode.el ends here
