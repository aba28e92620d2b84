;; leftist.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n) (drain (fill n 1 '()) 0))
  (define (fill n seed heap)
    (if (eq? n 0) heap (fill (- n 1) (remainder (* seed 48271) 2147483647) (meld (list 1 seed '() '()) heap))))
  (define (drain heap h)
    (if (null? heap)
        h
        (drain (meld (caddr heap) (cadddr heap)) (remainder (+ (* h 31) (cadr heap)) 1000000007))))
  (define (meld one other)
    (cond [(null? one) other]
          [(null? other) one]
          [(<= (cadr one) (cadr other)) (under one other)]
          [else (under other one)]))
  (define (under top heap) (node (cadr top) (caddr top) (meld (cadddr top) heap)))
  (define (node x a b) (if (>= (rank a) (rank b)) (list (+ (rank b) 1) x a b) (list (+ (rank a) 1) x b a)))
  (define (rank heap) (if (null? heap) 0 (car heap)))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
