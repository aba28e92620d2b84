;; collatz.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n) (do ([x 1 (+ x 1)] [total 0 (+ total (digits (steps x)))]) ((> x n) total)))
  (define (steps x) (if (eq? x 1) 0 (+ 1 (steps (if (even? x) (quotient x 2) (+ (* 3 x) 1))))))
  (define (digits x) (if (eq? x 0) 0 (+ (remainder x 10) (digits (quotient x 10)))))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
