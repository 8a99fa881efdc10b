//! Reads a case on each line and prints its deviation, so that other searches can use our judge.

use hyconform::{Campaign, Error};

fn main() -> Result<(), Error> {
    let harness = Campaign::load(std::env::args().nth(1).unwrap_or_default())?.harness()?;
    for line in std::io::stdin().lines().map_while(Result::ok) {
        println!("{}", harness.run(&harness.parse(&line)?)?.deviation);
    }
    Ok(())
}
