//! The private cluster's life.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use store::testing::pool;
use store::{Location, Store};

fn is_running(data_dir: &Path) -> bool {
    data_dir.join("postgres/data/postmaster.pid").exists()
}

async fn setting(store: &Store, name: &str) -> sqlx::Result<String> {
    sqlx::query_scalar("SELECT current_setting($1)").bind(name).fetch_one(pool(store)).await
}

#[tokio::test]
async fn a_cluster_deep_in_a_private_directory_runs_until_its_last_user_leaves() {
    let parent = tempfile::tempdir().unwrap();
    fs::set_permissions(parent.path(), fs::Permissions::from_mode(0o700)).unwrap();
    let data_dir = parent.path().join("it's a $long, long name ".repeat(8));
    let location = Location::Private(data_dir.clone());

    let (first, second) = tokio::try_join!(Store::open(&location), Store::open(&location)).unwrap();
    first.close().await;
    assert_eq!(setting(&second, "fsync").await.unwrap(), "on");
    assert_eq!(setting(&second, "listen_addresses").await.unwrap(), "");
    second.close().await;
    assert!(!is_running(&data_dir));

    let again = Store::open(&location).await.unwrap();
    assert!(is_running(&data_dir));
    again.close().await;
}

#[tokio::test]
async fn a_database_from_a_later_version_is_refused() {
    let database = store::testing::TestDatabase::create().await.unwrap();
    let store = database.open().await.unwrap();
    let later = "INSERT INTO _sqlx_migrations VALUES (9999, 'later', now(), true, '', 0)";
    sqlx::query(later).execute(pool(&store)).await.unwrap();
    assert!(matches!(database.open().await, Err(store::Error::TooNew)));
}

#[tokio::test]
async fn a_url_of_another_kind_is_refused_without_showing_it() {
    let Err(error) = Store::open(&Location::Url("mysql://me:secret@localhost/db".into())).await
    else {
        panic!("opened");
    };
    assert!(error.to_string().contains("postgres://") && !error.to_string().contains("secret"));
}
