;; machine.rec for Chez Scheme. The `let` lets it inline primitives and call definitions directly.
(let ()
  (import (chezscheme))
  (define (main n)
    (run '((WHILE ((SWAP) (OVER) (DUP) (TIMES) (PLUS) (PUSH 1000003) (MOD) (SWAP) (PUSH 1) (MINUS))) (DROP))
         (list n 0)
         '()))
  (define (run code stack later)
    (define-syntax next (syntax-rules () [(_ stack) (run (cdr code) stack later)]))
    (define-syntax calculate
      (syntax-rules () [(_ operator) (next (cons (operator (cadr stack) (car stack)) (cddr stack)))]))
    (if (null? code)
        (if (null? later) (car stack) (run (car later) stack (cdr later)))
        (case (caar code)
          [(PUSH) (next (cons (cadar code) stack))]
          [(DROP) (next (cdr stack))]
          [(DUP) (next (cons (car stack) stack))]
          [(SWAP) (next (cons (cadr stack) (cons (car stack) (cddr stack))))]
          [(OVER) (next (cons (cadr stack) stack))]
          [(PLUS) (calculate +)]
          [(MINUS) (calculate -)]
          [(TIMES) (calculate *)]
          [(QUOTIENT) (calculate quotient)]
          [(MOD) (calculate remainder)]
          [(WHILE) (if (eq? (car stack) 0) (next stack) (run (cadar code) stack (cons code later)))])))
  (display (apply main (map string->number (command-line-arguments))))
  (newline))
