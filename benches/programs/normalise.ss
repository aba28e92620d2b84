;; normalise.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n rounds)
    (do ([k 0 (+ k 1)] [total 0 (+ total (size (quoted (value (list 'APPLY (numeral n) (numeral 3)) '()) 0)))])
        ((>= k rounds) total)))
  (define (numeral n) (list 'LAMBDA (list 'LAMBDA (applications n))))
  (define (applications n) (if (eq? n 0) 0 (list 'APPLY 1 (applications (- n 1)))))
  (define (value term env)
    (cond [(not (pair? term)) (item term env)]
          [(eq? (car term) 'LAMBDA) (list 'CLOSURE (cadr term) env)]
          [else (applied (value (cadr term) env) (value (caddr term) env))]))
  (define (item n env) (if (eq? n 0) (car env) (item (- n 1) (cdr env))))
  (define (applied f x)
    (if (and (pair? f) (eq? (car f) 'CLOSURE)) (value (cadr f) (cons x (caddr f))) (list 'APPLY f x)))
  (define (quoted v depth)
    (cond [(not (pair? v)) (- depth v 1)]
          [(eq? (car v) 'CLOSURE) (list 'LAMBDA (quoted (value (cadr v) (cons depth (caddr v))) (+ depth 1)))]
          [else (list 'APPLY (quoted (cadr v) depth) (quoted (caddr v) depth))]))
  (define (size term)
    (cond [(not (pair? term)) 1]
          [(eq? (car term) 'LAMBDA) (+ 1 (size (cadr term)))]
          [else (+ 1 (size (cadr term)) (size (caddr term)))]))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
