;; redblack.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n)
    (let ([tree (fill n 1 '())])
      (do ([x 0 (+ x 1)] [total 0 (if (holds? x tree) (+ total 1) total)]) ((>= x n) total))))
  (define (left tree) (cadr tree))
  (define (key tree) (caddr tree))
  (define (right tree) (cadddr tree))
  (define (red? tree) (and (pair? tree) (eq? (car tree) 'RED)))
  (define (fill n seed tree)
    (if (eq? n 0)
        tree
        (fill (- n 1)
              (remainder (* seed 48271) 2147483647)
              (cons 'BLACK (cdr (add (remainder seed 300007) tree))))))
  (define (add x tree)
    (if (null? tree)
        (list 'RED '() x '())
        (let ([colour (car tree)] [a (left tree)] [y (key tree)] [b (right tree)])
          (cond [(< x y) (balance colour (add x a) y b)]
                [(> x y) (balance colour a y (add x b))]
                [else (list colour a y b)]))))
  (define (balance colour a x b)
    (cond [(eq? colour 'RED) (list colour a x b)]
          [(and (red? a) (red? (left a)))
           (let ([low (left a)]) (level (left low) (key low) (right low) (key a) (right a) x b))]
          [(and (red? a) (red? (right a)))
           (let ([low (right a)]) (level (left a) (key a) (left low) (key low) (right low) x b))]
          [(and (red? b) (red? (left b)))
           (let ([low (left b)]) (level a x (left low) (key low) (right low) (key b) (right b)))]
          [(and (red? b) (red? (right b)))
           (let ([low (right b)]) (level a x (left b) (key b) (left low) (key low) (right low)))]
          [else (list colour a x b)]))
  (define (level a x b y c z d) (list 'RED (list 'BLACK a x b) y (list 'BLACK c z d)))
  (define (holds? x tree)
    (and (pair? tree)
         (let ([y (key tree)])
           (cond [(< x y) (holds? x (left tree))]
                 [(> x y) (holds? x (right tree))]
                 [else #t]))))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
