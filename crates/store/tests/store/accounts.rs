//! Tugs, users, tokens and sessions.

use std::time::Duration;

use store::{AccountError, PasswordHash, Role, Secret, TugDetails, testing};

use crate::samples::texts;

fn session(name: &str) -> store::Digest {
    Secret::from(name).digest()
}

#[tokio::test]
async fn a_token_is_stored_as_a_digest_and_takes_its_sessions_with_it() {
    let store = testing::store().await.unwrap();
    let (token, secret) = store.create_token("admin", "cad", Role::Patrol).await.unwrap();
    store.set_session(session("phone"), Some(token.id)).await.unwrap();

    let row = texts(&store, "SELECT tokens::text FROM tokens").await.concat();
    assert!(!row.contains(secret.reveal().trim_start_matches("sw_")));
    let roster = store.roster().await.unwrap();
    assert_eq!(roster.holder(&secret.digest()).unwrap().role, Role::Patrol);
    assert_eq!(roster.holder(&session("phone")).unwrap().name, "cad");

    store.revoke_token("admin", token.id).await.unwrap();
    let roster = store.roster().await.unwrap();
    assert_eq!(roster.holder(&secret.digest()), None);
    assert_eq!(roster.holder(&session("phone")), None);
}

#[tokio::test]
async fn a_new_role_keeps_a_session_and_a_new_password_ends_it() {
    let (store, password) =
        (testing::store().await.unwrap(), PasswordHash::new("mile sixteen").unwrap());
    store.add_user("admin", "Équipe", Role::Viewer, &password).await.unwrap();
    let twin = store.add_user("admin", " éQUIPE ", Role::Admin, &password).await;
    assert!(matches!(twin, Err(AccountError::Taken(_))), "{twin:?}");
    let account = store.roster().await.unwrap().user("équipe").unwrap().0.id;
    store.set_session(session("desk"), Some(account)).await.unwrap();

    store.change_user("admin", "équipe", Some(Role::Operator), None).await.unwrap();
    assert_eq!(
        store.roster().await.unwrap().holder(&session("desk")).unwrap().role,
        Role::Operator
    );
    store.change_user("admin", "équipe", None, Some(&password)).await.unwrap();
    assert_eq!(store.roster().await.unwrap().holder(&session("desk")), None);
}

#[tokio::test]
async fn only_a_session_that_is_left_unused_expires() {
    let store = testing::store().await.unwrap();
    let (token, _) = store.create_token("admin", "desk", Role::Operator).await.unwrap();
    for name in ["on duty", "abandoned"] {
        store.set_session(session(name), Some(token.id)).await.unwrap();
    }
    texts(&store, "UPDATE sessions SET last_used_at = now() - interval '30 days'").await;

    let fortnight = Duration::from_hours(14 * 24);
    store.slide_sessions(&[session("on duty")], fortnight).await.unwrap();
    store.slide_sessions(&[], fortnight).await.unwrap();

    let roster = store.roster().await.unwrap();
    assert!(roster.holder(&session("on duty")).is_some());
    assert_eq!(roster.holder(&session("abandoned")), None);
}

#[tokio::test]
async fn an_account_keeps_its_two_hundred_freshest_sessions() {
    let store = testing::store().await.unwrap();
    let (token, _) = store.create_token("admin", "script", Role::Viewer).await.unwrap();
    for n in 0..202 {
        store.set_session(session(&n.to_string()), Some(token.id)).await.unwrap();
    }
    assert_eq!(texts(&store, "SELECT count(*)::text FROM sessions").await, ["200"]);
    assert!(store.roster().await.unwrap().holder(&session("201")).is_some());
}

#[tokio::test]
async fn only_a_change_that_is_made_leaves_a_notice() {
    let store = testing::store().await.unwrap();
    let details = TugDetails { mmsi: Some(367_000_037), ..TugDetails::default() };
    store.add_tug("admin", 37, &[1; 32], details.clone()).await.unwrap();
    let refusals = [
        store.add_tug("admin", 37, &[2; 32], TugDetails::default()).await,
        store.add_tug("admin", 9, &[2; 32], details).await,
        store.change_tug("admin", 37, |old| TugDetails { beam_m: Some(f64::NAN), ..old }).await,
        store.change_tug("admin", 37, |old| TugDetails { name: Some("a\nb".into()), ..old }).await,
        store.rekey_tug("admin", 9, &[2; 32]).await,
    ];
    assert_eq!(
        refusals.map(|refusal| refusal.unwrap_err().to_string()),
        [
            "there is already a tug 37",
            "another tug has that MMSI",
            "a length or a beam is above 0 and at most 1000 m",
            "a name cannot hold a line break or another control character",
            "there is no tug 9",
        ]
    );
    assert_eq!(store.tugs().await.unwrap()[0].key, [1; 32]);

    let notices = store.notices().await.unwrap();
    assert_eq!(notices.iter().map(|n| &n.message).collect::<Vec<_>>(), ["Tug 37 added"]);
    store.dismiss_notices(&[notices[0].id]).await.unwrap();
    assert_eq!(store.notices().await.unwrap(), []);
}

#[tokio::test]
async fn an_outlet_starts_where_it_is_told_once_and_never_goes_back() {
    let store = testing::store().await.unwrap();
    assert_eq!(store.outlet_cursor("printer", 10).await.unwrap(), 10);
    store.advance_outlet("printer", 15).await.unwrap();
    store.advance_outlet("printer", 12).await.unwrap();
    assert_eq!(store.outlet_cursor("printer", 99).await.unwrap(), 15);
}
