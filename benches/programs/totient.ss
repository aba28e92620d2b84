;; totient.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n) (do ([x 1 (+ x 1)] [total 0 (+ total (totient x))]) ((> x n) total)))
  (define (totient x)
    (do ([y 1 (+ y 1)] [total 0 (if (eq? (euclid x y) 1) (+ total 1) total)]) ((> y x) total)))
  (define (euclid x y) (if (eq? y 0) x (euclid y (remainder x y))))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
