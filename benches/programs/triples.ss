;; triples.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define-syntax sum
    (syntax-rules ()
      [(_ t from to body) (do ([t from (+ t 1)] [total 0 (+ total body)]) ((> t to) total))]))
  (define (main n) (+ (triples n) (products (quotient n 7))))
  (define (triples n) (sum c 1 n (sum b 1 c (sum a 1 b (if (= (+ (* a a) (* b b)) (* c c)) 1 0)))))
  (define (products n) (sum a 0 n (sum b 0 a (sum c 0 n (sum d 0 c (if (= (* a b) (* c d)) 1 0))))))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
