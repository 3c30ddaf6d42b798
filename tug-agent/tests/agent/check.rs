use crate::rig::{GLC, Rig, receiver, soon, text};

#[tokio::test]
async fn a_sound_installation_has_nothing_to_fix() {
    let mut rig = Rig::new().await;
    let receiver = receiver(GLC).await;
    let check = rig.spawn(&[
        "check",
        "--wait-s",
        "100",
        "--receiver",
        &receiver,
        "--klaxon-command",
        "echo on > log",
    ]);
    let output = rig.serve(check).await;
    let said = text(&output.stdout);
    assert!(output.status.success(), "{said}");
    assert!(said.contains("Loran chain 7980, TDs 11700.50 28700.25 46900.75"), "{said}");
    assert!(said.contains("ok   Station: it polled this tug"), "{said}");
    assert_eq!(rig.read("log"), "on\n");
}

#[tokio::test]
async fn each_fault_is_named_with_its_remedy() {
    let rig = Rig::new().await;
    let unplugged = format!("serial://{}", rig.path("unplugged").display());
    let check = rig.spawn(&["check", "--wait-s", "5", "--receiver", &unplugged]);
    let output = soon(check.wait_with_output()).await.unwrap();
    let said = text(&output.stdout);
    assert_eq!(output.status.code(), Some(1));
    for advice in ["is it plugged in", "Nothing was heard", "--klaxon-command", "3 to fix"] {
        assert!(said.contains(advice), "{said}");
    }
}

#[tokio::test]
async fn with_no_settings_it_lists_the_devices_and_says_what_to_give() {
    let said = text(&Rig::new().await.command(&["check"]).output().await.unwrap().stdout);
    assert!(said.starts_with("Serial ports:") && said.contains("Sound cards:"), "{said}");
    assert!(said.contains("give --credential FILE --receiver SPEC --radio SPEC"), "{said}");
}
