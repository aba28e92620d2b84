;; partitions.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n) (ways n n))
  (define (ways n k)
    (cond [(eq? n 0) 1]
          [(eq? k 0) 0]
          [(> k n) (ways n n)]
          [else (+ (ways (- n k) k) (ways n (- k 1)))]))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
