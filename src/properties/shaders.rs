//! The shaders suit compilers other than the one that runs them here.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Block, Expression, Module, Statement, TypeInner};

use crate::base::resources::gpu::{Program, records};
use crate::boxes::kernels::{every_program, layouts};
use crate::data::distances;

fn programs() -> Vec<Program> {
    [every_program(), vec![distances::shortlist_program(), distances::screen_program()]].concat()
}

fn parse(source: &str) -> (Module, naga::valid::ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source).unwrap_or_else(|e| panic!("{}", e.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    (module, info.unwrap_or_else(|e| panic!("{}", e.emit_to_string(source))))
}

fn stored_pointers(block: &Block) -> Vec<naga::Handle<Expression>> {
    let within = |statement: &Statement| match statement {
        Statement::Store { pointer, .. } => vec![*pointer],
        Statement::Block(inner) => stored_pointers(inner),
        Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
            [stored_pointers(a), stored_pointers(b)].concat()
        }
        Statement::Switch { cases, .. } => cases.iter().flat_map(|case| stored_pointers(&case.body)).collect(),
        _ => Vec::new(),
    };
    block.iter().flat_map(within).collect()
}

/// DirectX's FXC refuses a store to a lane of a vector that is chosen at run time.
fn stores_to_a_chosen_lane((module, info): &(Module, naga::valid::ModuleInfo)) -> bool {
    module.functions.iter().any(|(handle, function)| {
        stored_pointers(&function.body).into_iter().any(|pointer| {
            let Expression::Access { base, .. } = function.expressions[pointer] else { return false };
            match *info[handle][base].ty.inner_with(&module.types) {
                TypeInner::Pointer { base, .. } => matches!(module.types[base].inner, TypeInner::Vector { .. }),
                ref other => matches!(other, TypeInner::ValuePointer { size: Some(_), .. }),
            }
        })
    })
}

#[test]
fn shaders_translate_for_metal_and_directx() {
    assert!(stores_to_a_chosen_lane(&parse(
        "var<private> v: array<vec4<i32>, 2>; fn f(i: i32) { v[i / 4][i % 4] = 1; }"
    )));
    for program in programs() {
        let parsed = parse(&program.source());
        assert!(!stores_to_a_chosen_lane(&parsed), "{}", program.name);
        let (module, info) = parsed;

        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (metal, _) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(metal.contains("kernel void"), "{}", program.name);

        let mut directx = String::new();
        hlsl::Writer::new(&mut directx, &Default::default(), &Default::default()).write(&module, &info, None).unwrap();
        assert!(directx.contains("numthreads("), "{}", program.name);
    }
}

#[test]
fn records_have_one_layout_in_both_languages() {
    let (module, _) = parse(&[&programs()[0].source()[..], &(distances::screen_program().records)()].concat());
    for (name, layout) in [records::layouts(), layouts(), distances::layouts()].concat() {
        let (_, record) = module.types.iter().find(|(_, kind)| kind.name.as_deref() == Some(name)).unwrap();
        let TypeInner::Struct { members, span } = &record.inner else { panic!("{name} is no struct") };
        let offsets = members.iter().map(|member| member.offset).chain([*span]).map(|at| at as usize);
        assert_eq!(offsets.collect::<Vec<_>>(), layout, "{name}");
    }
}

/// Logs a line for each of the `sources`, with what the compiler said of it.
const PAGE: &str = r#"
const say = text => console.log("tint<" + text.replaceAll("\n", " ") + ">tint");
setTimeout(() => window.close(), 300000);
(async () => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    for (const code of sources) {
        const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
        say(messages.map(({ message, lineNum }) => message + " at `" + code.split("\n")[lineNum - 1] + "`").join("; "));
    }
})().catch(error => say(String(error))).finally(() => window.close());
"#;

/// Tint is Chromium's compiler. Unlike naga, it proves that all invocations reach each barrier together.
#[test]
#[ignore = "needs chromium"]
fn tint_compiles_every_shader() {
    let (programs, folder) = (programs(), tempfile::tempdir().unwrap());
    let faulty = "@compute @workgroup_size(2) fn f(@builtin(local_invocation_index) i: u32) { if i > 0 { workgroupBarrier(); } }";
    let sources: Vec<String> = [faulty.to_owned()].into_iter().chain(programs.iter().map(Program::source)).collect();
    let page = folder.path().join("shaders.html");
    let script = format!("const sources = {};{PAGE}", serde_json::to_string(&sources).unwrap());
    std::fs::write(&page, format!("<meta charset=utf-8><script>{script}</script>")).unwrap();
    let mut browser = Command::new("chromium")
        .args(["--headless", "--no-sandbox", "--enable-logging=stderr", "--disable-background-networking"])
        .args(["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"])
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg(&page)
        .stderr(Stdio::piped())
        .spawn()
        .expect("chromium is on the PATH");
    let lines = BufReader::new(browser.stderr.take().unwrap()).lines().map_while(Result::ok);
    let said = lines.filter_map(|line| Some(line.split_once("tint<")?.1.split_once(">tint")?.0.to_owned()));
    let said: Vec<String> = said.take(sources.len()).collect();
    browser.kill().and_then(|()| browser.wait()).unwrap();

    assert!(said.len() == sources.len() && said[0].contains("uniform control flow"), "{said:?}");
    let faults = programs.iter().map(|program| program.name).zip(&said[1..]).filter(|(_, said)| !said.is_empty());
    assert_eq!(faults.collect::<Vec<_>>(), []);
}
