;; combinators.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n rounds)
    (do ([k 0 (+ k 1)] [total 0 (+ total (count (list (list (list (numeral n) (numeral 2)) 'NEXT) 'ZERO) 0))])
        ((>= k rounds) total)))
  (define (numeral n) (if (eq? n 0) '(K I) (list '(S ((S (K S)) K)) (numeral (- n 1)))))
  (define (count term total)
    (let ([term (head term)]) (if (eq? term 'ZERO) total (count (cadr term) (+ total 1)))))
  (define (head term) (if (pair? term) (step (head (car term)) (cadr term)) term))
  (define (step f x)
    (cond [(eq? f 'I) (head x)]
          [(not (pair? f)) (list f x)]
          [(eq? (car f) 'K) (head (cadr f))]
          [(and (pair? (car f)) (eq? (caar f) 'S)) (head (list (list (cadar f) x) (list (cadr f) x)))]
          [else (list f x)]))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
