//! Where settings come from, and what is said of wrong ones.

use std::fs;

use anyhow::Result;
use system_tests::Install;

#[tokio::test]
async fn a_wrong_setting_is_named_with_its_file() -> Result<()> {
    let install = Install::private()?;
    let file = install.path("station.toml").display().to_string();
    let cases = [
        ("lisen = '127.0.0.1:80'", "unknown field `lisen`"),
        ("[watch]\npoll_interval = 60", "unknown field `poll_interval`"),
        ("[watch]\npoll_interval_s = 0", "[watch] poll_interval_s is 0"),
        ("feeds = ['http://127.0.0.1:1']", "tcp://"),
        ("feeds = ['tcp://127.0.0.1:1', 'tcp://127.0.0.1:1']", "given twice"),
        ("monitor = 'tcp://127.0.0.1:1'", "monitor_position"),
        ("site = 'missing.geojson'", "missing.geojson"),
        ("[[webhook]]\nurl = 'http://127.0.0.1:1'\nsecret = 'short'", "secret"),
    ];
    for (toml, complaint) in cases {
        fs::write(&file, toml)?;
        let said = install.run_to_fail(&["serve", "--check", "--config", &file]).await?;
        assert!(said.contains(complaint), "{toml}: {said}");
    }
    assert!(!install.data_dir().exists());
    Ok(())
}

#[tokio::test]
async fn flags_override_the_environment_which_overrides_a_file_saved_by_notepad() -> Result<()> {
    let install = Install::private()?;
    fs::write(install.path("lake.geojson"), watch::CAUSEWAY)?;
    let toml =
        "\u{feff}site = 'lake.geojson'\r\nfeeds = ['tcp://127.0.0.1:1', 'tcp://127.0.0.1:2']";
    let file = install.path("station.toml");
    fs::write(&file, toml.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())?;

    let mut check = install.command(&["serve", "--check"])?;
    let feeds = |check: &mut std::process::Command| -> Result<Option<char>> {
        Ok(String::from_utf8(check.output()?.stdout)?.trim().chars().last())
    };
    assert_eq!(feeds(check.env("SPANWATCH_CONFIG", &file))?, Some('2'));
    assert_eq!(feeds(check.env("SPANWATCH_FEED", "tcp://127.0.0.1:3"))?, Some('1'));
    check.args((4..7).map(|port| format!("--feed=tcp://127.0.0.1:{port}")));
    assert_eq!(feeds(&mut check)?, Some('3'));
    Ok(())
}
