use crate::rig::{GLC, Rig, receiver, stop, text};

#[tokio::test]
async fn a_file_saved_by_notepad_is_read_and_the_environment_overrides_it() {
    let mut rig = Rig::new().await;
    let settings = format!(
        "\u{feff}credential = 'tug.toml'\r\nreceiver = '{}'\r\nradio = 'kiss+serial:///nonexistent'\r\n",
        receiver(GLC).await
    );
    let utf16: Vec<u8> = settings.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(rig.path("agent.toml"), utf16).unwrap();
    let mut command = rig.command(&["--config", rig.path("agent.toml").to_str().unwrap()]);
    let agent = command.current_dir("/").env("TUG_AGENT_RADIO", rig.radio()).spawn().unwrap();
    assert_eq!(rig.report(|report| report.loran.is_some()).await.tug.get(), 37);
    stop(agent).await;
}

#[tokio::test]
async fn bad_settings_are_refused_with_their_cause() {
    let rig = Rig::new().await;
    std::fs::write(rig.path("typo.toml"), "klaxon_comand = 'horn'").unwrap();
    let devices = format!("--receiver serial:///nonexistent --radio {}", rig.radio());
    for (args, code, cause) in [
        ("--credential tug.toml".into(), 2, "give --receiver SPEC --radio SPEC"),
        ("--radio tcp://127.0.0.1:1".into(), 2, "expected kiss+tcp://"),
        ("--config typo.toml".into(), 1, "unknown field `klaxon_comand`"),
        (format!("{devices} --credential absent.toml"), 1, "credential file absent.toml"),
        (format!("{devices} --credential typo.toml"), 1, "not a credential file"),
        (format!("{devices} --credential tug.toml --key-up-ms 9000"), 1, "key_up_ms is 9000"),
    ] {
        let output = rig.command(&args.split(' ').collect::<Vec<_>>()).output().await.unwrap();
        assert_eq!(output.status.code(), Some(code), "{args}");
        assert!(text(&output.stderr).contains(cause), "{}", text(&output.stderr));
    }
}
