//! `murec fmt`.

use std::fs;

use pretty_assertions::assert_eq;

use super::sources_in;
use crate::support::Scratch;

#[track_caller]
fn laid_out(name: &str, text: &str) -> String {
    let scratch = Scratch::with(&[(name, text)]);
    assert_eq!(scratch.murec(&["fmt", name]).value(), "");
    assert_eq!(scratch.murec(&["fmt", "--check", name]).value(), "", "a second run changes nothing");
    fs::read_to_string(scratch.path(name)).unwrap()
}

#[test]
fn definitions_are_spaced_indented_and_aligned() {
    let typed = "\n\n  # Powers\npower (x,0)=1 # base\n   power(x,t+1)=power( x,t )*x//step\n\n\n\
                 f[(A(b).c),y]<-[atom [b]→¬y ,\n;; why\nelse->let u=y ',\nv=(A(B)) in\ncons[u;\nv]]\nk[]<-(OR A\n         B)\n\
                 g(x)=\nif x<1 then <x,(x)_1>\nelse Σ t≤x :t!\nh=comp (s , u(1,1))  \n# end";
    let expected = "\
# Powers
power(x, 0)     = 1                # base
power(x, t + 1) = power(x, t) * x  //step

f[(A (b) . c), y] <- [atom[b] → ¬y,
                      ;; why
                      else    -> let u = y',
                                     v = (A (B)) in
                                 cons[u;
                                      v]]
k[] <- (OR A
           B)
g(x) =
  if x < 1 then <x, (x)_1>
  else Σ t ≤ x: t!
h = comp(s, u(1, 1))
# end
";
    assert_eq!(laid_out("a.rec", typed), expected);
}

#[test]
fn each_column_is_its_own() {
    let text = "f[(x . y)]  <- [x = 1 -> A,\n                T     -> B]\nf[longer_x] <- C\n";
    assert_eq!(laid_out("a.rec", text), text);
}

#[test]
fn the_books_compounds_stay_together() {
    let text = "f = Cn[s, id_1^3]\nP(x) ⇔ (∃t) ≤ x t ^ 2 = x\n";
    assert_eq!(laid_out("a.rec", text), text);
}

#[test]
fn instructions_stand_in_a_column() {
    let typed = "; copies\n[ A ]x --\nloop:Y<-f (Y,1)+1 ;up\n  # again\nIF X!=0 GOTO A\n[E]\n  MACRO m( V,L )\nm2  V L\n   END";
    let expected = "\
; copies
[A]   x--
loop: Y <- f(Y, 1) + 1  ;up
      # again
      IF X != 0 GOTO A
[E]
MACRO m(V, L)
    m2 V L
END
";
    assert_eq!(laid_out("a.s", typed), expected);
}

#[test]
fn only_blanks_change() {
    let visible = |text: &str| text.replace(char::is_whitespace, "");
    for path in sources_in(&["examples", "src/library", "tests/conformance"]) {
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(visible(&laid_out(path.file_name().unwrap().to_str().unwrap(), &text)), visible(&text));
    }
}

#[test]
fn checking_and_syntax_errors_leave_a_file_alone() {
    let scratch = Scratch::with(&[("bad.rec", "f[x]<-car[x"), ("loose.rec", "f(x) = 1\ng(x)=2")]);
    let read = |name| fs::read_to_string(scratch.path(name)).unwrap();
    let checked = scratch.murec(&["fmt", "--check", "loose.rec"]);
    assert_eq!((checked.code, &*checked.out), (1, "loose.rec:2: not laid out\n"));
    assert_eq!(read("loose.rec"), "f(x) = 1\ng(x)=2");
    assert_eq!(scratch.murec(&["fmt", "bad.rec", "loose.rec"]).code, 2);
    assert_eq!([read("bad.rec"), read("loose.rec")], ["f[x]<-car[x", "f(x) = 1\ng(x) = 2\n"]);
}
