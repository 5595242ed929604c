#lang racket/base
;; Times one of Redex's generators on one model of its benchmark. compare.py runs this.
;;
;;   racket redex.rkt MODEL-OR-BUG GENERATOR SECONDS SEEDS
;;
;; Searches afresh from each seed in turn, until the seeds or the seconds of CPU time run out, and
;; prints the cases, the counterexamples, the milliseconds and the mean size. Loading is not timed.
(require racket/match)

(define-values (name generator seconds seeds)
  (match (current-command-line-arguments)
    [(vector name generator seconds seeds)
     (values name generator (string->number seconds) (string->number seeds))]))

(define (generators-module)
  (match-define (list _ model bug) (regexp-match #px"^(.*?)(-\\d+)?$" name))
  (define folder (match model ["stlc" "stlc+lists"] ["stlc-sub" "stlc-subst"] [_ model]))
  (define (file base) (string->symbol (format "redex/benchmark/models/~a/~a" folder base)))
  (if bug (list (file name) 'generators) (list (file "generators"))))

(define (load-from submodule export)
  (dynamic-require `(submod ,@(generators-module) ,(string->symbol submodule)) export))

(define new-generator
  (load-from (if (equal? generator "grammar") "adhoc-mod" (format "~a-mod" generator))
             'get-generator))
(define passes? (load-from "check-mod" 'check))

;; The syntax nodes of a term of stlc, as gavel counts them.
(define/match (size term)
  [(`(λ (,_ ,type) ,body)) (+ 2 (size type) (size body))]
  [(`(,from → ,to)) (+ 1 (size from) (size to))]
  [('(list int)) 1]
  [((list operator operand)) (+ 1 (size operator) (size operand))]
  [(_) 1])

(define-values (cases found nodes) (values 0 0 0))
(collect-garbage)
(define started (current-process-milliseconds))
(define (milliseconds) (- (current-process-milliseconds) started))

(define (search seed)
  (random-seed seed)
  (for ([term (in-producer (new-generator))]
        #:break (>= (milliseconds) (* 1000 seconds))
        ;; The typed generator gives #f when it fails.
        #:when term
        #:do [(define refutes? (not (passes? term)))]
        #:final refutes?)
    (set! cases (add1 cases))
    (set! nodes (+ nodes (size term)))
    (when refutes? (set! found (add1 found)))))

;; A bug can make one case run or grow for ever, so the search has a thread that can be stopped.
(define keeper (make-custodian))
(custodian-limit-memory keeper (expt 2 30))
(define searcher
  (parameterize ([current-custodian keeper])
    (thread (λ () (for ([seed (in-range 1 (add1 seeds))]
                        #:break (>= (milliseconds) (* 1000 seconds)))
                    (search seed))))))
(let wait ()
  (unless (or (sync/timeout 0.5 searcher) (> (milliseconds) (* 1000 (+ seconds 2))))
    (wait)))
(custodian-shutdown-all keeper)
(printf "~a ~a ~a ~a\n" cases found (milliseconds) (exact->inexact (/ nodes (max cases 1))))
