//! The pages, the headers that protect them, and TLS.

use std::fs;

use anyhow::{Result, ensure};
use reqwest::{Certificate, Client, Method};
use serde_json::json;
use system_tests::Install;
use tokio::process::Command;

use super::{anonymous, header, status};

#[tokio::test]
async fn the_pages_come_from_the_program_under_a_strict_policy() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let get = |path| anonymous(&station, Method::GET, path);

    for path in ["/", "/patrol", "/api/docs/"] {
        let page = get(path)?.send().await?.error_for_status()?;
        let policy = header(&page, "content-security-policy")?;
        assert!(
            policy.starts_with("default-src 'self';") && !policy.contains("unsafe"),
            "{policy}"
        );
        assert!(header(&page, "content-type")?.starts_with("text/html"));
        assert_eq!(header(&page, "x-content-type-options")?, "nosniff");
    }
    let docs = get("/api/docs/swagger-initializer.js")?.send().await?.text().await?;
    assert!(docs.contains("/api/v1/openapi.json") && !docs.contains("https://"), "{docs}");

    let tag = header(&get("/")?.send().await?, "etag")?;
    assert_eq!(status(get("/")?.header("if-none-match", tag)).await?, 304);
    assert_eq!(status(get("/assets/missing.js")?).await?, 404);

    let lattice = station.get("/lattice").await?;
    assert_eq!(lattice["features"][0]["properties"]["chain"], 7980);
    Ok(())
}

#[tokio::test]
async fn with_a_certificate_it_speaks_https_only_and_marks_its_cookie_secure() -> Result<()> {
    let install = Install::shared().await?;
    let openssl = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=station \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE \
                   -keyout key.pem -out cert.pem";
    let mut make = Command::new("openssl");
    let made = make.args(openssl.split(' ')).current_dir(install.path("")).output().await?;
    ensure!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    let settings = "[http]\ntls_cert = 'cert.pem'\ntls_key = 'key.pem'";
    let station = install.station().settings(settings).start().await?;

    let certificate = Certificate::from_pem(&fs::read(install.path("cert.pem"))?)?;
    let client = Client::builder().no_proxy().tls_certs_only([certificate]).build()?;
    let sign_in = client.post(format!("{}/api/v1/session", station.url));
    let token = json!({"token": install.admin_token().await?});
    let response = sign_in.json(&token).send().await?.error_for_status()?;
    let cookie = header(&response, "set-cookie")?;
    assert!(cookie.starts_with("__Host-") && cookie.ends_with("; Secure"), "{cookie}");
    assert!(header(&response, "strict-transport-security")?.starts_with("max-age="));
    assert!(client.get(station.url.replace("https:", "http:")).send().await.is_err());
    Ok(())
}

#[tokio::test]
async fn settings_that_cannot_work_are_refused_before_the_station_starts() -> Result<()> {
    let install = Install::shared().await?;
    let file = install.path("settings.toml");
    let hook = "[[webhook]]\nurl = 'http://127.0.0.1:1/'\nsecret = 'sixteen bytes ok'\n";
    for (settings, cause) in [
        ("[http]\ntls_cert = 'cert.pem'", "both tls_cert and tls_key"),
        ("[http]\ntls_cert = 'absent.pem'\ntls_key = 'key.pem'", "absent.pem"),
        ("[hard_copy]\nprinter = '/dev/lp0'", "`file`, `device`, `command`"),
        (&hook.replace("sixteen bytes ok", "short"), "at least 16 bytes"),
        (&hook.repeat(2), "its own `name`"),
    ] {
        fs::write(&file, settings)?;
        let check = ["serve", "--check", "--config", &file.to_string_lossy()];
        let complaint = install.run_to_fail(&check).await?;
        assert!(complaint.contains(cause), "{complaint}");
    }
    Ok(())
}
