//! The conversation that `docs/systems.md` shows is one that hyconform really has.

use crate::page::read;
use crate::sandbox::Sandbox;

/// It has the signals and actions of the conversation, and its replies are within ε of this.
const MODEL: &str = "
parameters: { x0: { range: [3, 17] } }
inputs: { u: { range: [0, 1] } }
outputs: { y: x0 }
actions: { inputs: [ON], outputs: [OFF] }
modes: { before: , after: }
transitions:
  - { from: before, to: after, action: OFF, guard: time >= 0.25 }
  - { action: ON }";

/// Insists on each request of the conversation and gives its reply. Then it repeats the last reply.
const PARTNER: &str = "
import json, sys
lines = [line[2:] for line in open('conversation', encoding='utf-8')]
for request, reply in zip(lines[::2], lines[1::2]):
    heard = input()
    assert json.loads(heard) == json.loads(request), heard
    print(reply, end='', flush=True)
for _ in sys.stdin:
    print(reply, end='', flush=True)";

#[test]
fn the_requests_are_as_shown_and_the_replies_are_understood() {
    let page = read("docs/systems.md").unwrap();
    let lines = page.split_inclusive('\n').filter(|line| line.starts_with(['→', '←']));
    let campaign = "spec: { model: model.yaml }\nsut: { command: [python3, partner.py] }\n\
                    step: 0.25\nconformance: { tau: 0, epsilon: 0.2, duration: 0.5 }";
    let case =
        "{ duration: 0.5, parameters: { x0: 5 }, signals: { u: 0.5 }, actions: [[0.25, ON]] }";
    let sandbox = Sandbox::new();
    sandbox.write("conversation", lines.collect::<String>()).write("partner.py", PARTNER);
    sandbox.write("model.yaml", MODEL).write("c.yaml", campaign).write("case.yaml", case);
    sandbox.run("replay c.yaml case.yaml").exits(0);
}
