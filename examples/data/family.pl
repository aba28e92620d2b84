% Prolog: whose ancestor is Ann?
%   murec run examples/query.rec @examples/data/family.pl

parent(ann, bob).
parent(bob, cleo).
parent(bob, dan).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).

?- ancestor(ann, Who).
