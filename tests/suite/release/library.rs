//! A program that uses every public item of the released crate, with the traits that each had.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::{Command, ExitCode};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use murec::{Backend, Compiled, Cost, Error, ErrorKind, Limits, Program, Value};

fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
fn plain<T: Eq + UnwindSafe + RefUnwindSafe>() {}
fn key<T: Hash>() {}
fn copied<T: Copy>() {}
fn shown<T: Display + UnwindSafe + RefUnwindSafe>() {}
fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}

const _: [fn(); 20] = [
    shared::<Backend>,
    shared::<Compiled>,
    shared::<Cost>,
    shared::<Error>,
    shared::<ErrorKind>,
    shared::<Limits>,
    shared::<Program>,
    shared::<Value>,
    plain::<Backend>,
    plain::<Cost>,
    plain::<ErrorKind>,
    plain::<Value>,
    key::<(Backend, ErrorKind)>,
    key::<Value>,
    copied::<Backend>,
    copied::<ErrorKind>,
    shown::<Error>,
    shown::<Value>,
    unwinds::<Limits>,
    unwinds::<Program>,
];
const _: fn() -> ExitCode = murec::command_line;

fn kind<T: Debug>(result: Result<T, Error>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn every_public_item_does_what_it_did() -> Result<(), Box<dyn std::error::Error>> {
    let list: Value = Value::list(["a".parse()?, Value::from(7u64)]);
    let (car, cdr): (Value, Value) = list.to_pair().unwrap();
    assert_eq!(Value::pair(cdr, car.clone()).to_string(), "((7) . A)");
    assert_eq!((car.to_u64(), Value::from(7).to_u64()), (None, Some(7u64)));

    let none = Limits::default();
    let flag = Arc::new(AtomicBool::new(false));
    let roomy: Limits =
        Limits::new().timeout(Duration::from_secs(600)).max_memory(1usize << 28).interrupt(flag);
    let rest: Program = Program::from_rec("first[x] <- car[x]   rest[x] <- cdr[x]")?.with_entry("rest")?;
    assert_eq!(Backend::default(), Backend::Jit);
    for backend in [Backend::Jit, Backend::Interpreter, Backend::Pure] {
        let compiled: Compiled = rest.compile(backend)?;
        assert_eq!(compiled.run(&["(A . B)".parse()?], &roomy)?, "B".parse()?);
        assert_eq!(kind(compiled.run(&[Value::from(1)], &none)), ErrorKind::Undefined);
        assert_eq!(kind(compiled.run(&[], &none)), ErrorKind::Usage);
    }

    let sources = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/sources");
    let copy = Program::from_file(format!("{sources}/almost_copy.s"))?;
    let cost: Cost = copy.cost(&[Value::from(5)], &none)?;
    assert_eq!(
        (cost.value(), cost.steps(), cost.instructions()),
        (&Value::from(5), &Value::from(15), 3usize)
    );
    assert_eq!(kind(copy.cost(&[Value::from(5)], &Limits::new().max_steps(14u128))), ErrorKind::Limit);
    assert_eq!(kind(Program::from_s("[A] GOTO A")?.cost(&[], &none)), ErrorKind::NeverHalts);
    assert_eq!(kind(Program::from_rec("f[x] <- g[x]")), ErrorKind::Source);

    let folder = tempfile::tempdir()?;
    let executable = folder.path().join(format!("copy{}", std::env::consts::EXE_SUFFIX));
    copy.build(&executable)?;
    assert_eq!(Command::new(&executable).arg("5").output()?.stdout, b"5\n");
    assert_eq!(kind(copy.build(folder.path().join("missing/copy"))), ErrorKind::System);
    Ok(())
}
