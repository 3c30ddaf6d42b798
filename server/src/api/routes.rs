//! Every route, with the least role that may call it.
//!
//! The router and the OpenAPI document both come from this table, so they cannot disagree.

use axum::{
    Json,
    extract::{DefaultBodyLimit, State},
    middleware::from_fn_with_state,
    response::{IntoResponse, Response},
};
use store::Role::{self, Admin, Operator, Patrol, Viewer};
use utoipa::{
    OpenApi as _,
    openapi::{
        self, ContentBuilder, OpenApi, Paths, Ref, RefOr,
        path::Operation,
        security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
    },
};
use utoipa_axum::{
    router::{OpenApiRouter, UtoipaMethodRouter, UtoipaMethodRouterExt},
    routes,
};

use super::{
    App, access,
    handlers::*,
    problem::{self, PROBLEM_JSON},
};

pub(crate) const OPENAPI_PATH: &str = "/api/v1/openapi.json";

const BEARER: &str = "bearer";

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Spanwatch",
        version = "1",
        description = "Warns before a vessel hits a bridge. Times are RFC 3339 in UTC, and \
                       positions are WGS84 degrees. Each role may do what those before it may: \
                       viewer, patrol, operator, admin."
    ),
    components(schemas(problem::Document))
)]
struct Preamble;

pub(crate) fn table() -> (axum::Router<App>, OpenApi) {
    let site_limit = DefaultBodyLimit::max(watch::MAX_SITE_BYTES);
    let (router, mut document) = OpenApiRouter::with_openapi(Preamble::openapi())
        .routes(anyone(routes!(health::get_health)))
        .routes(anyone(routes!(health::get_readiness)))
        .routes(anyone(routes!(get_openapi)))
        .routes(anyone(routes!(session::create_session)))
        .routes(only(Viewer, routes!(session::get_session, session::delete_session)))
        .routes(only(Viewer, routes!(health::get_metrics)))
        .routes(only(Viewer, routes!(health::get_status)))
        .routes(only(Viewer, routes!(site::get_site)))
        .routes(only(Viewer, routes!(site::get_lattice)))
        .routes(only(Viewer, routes!(streams::stream_events)))
        .routes(only(Viewer, routes!(streams::stream_pictures)))
        .routes(only(Viewer, routes!(vessels::list_vessels)))
        .routes(only(Viewer, routes!(vessels::get_vessel)))
        .routes(only(Viewer, routes!(vessels::list_track)))
        .routes(only(Viewer, routes!(alerts::list_alerts)))
        .routes(only(Viewer, routes!(alerts::get_alert)))
        .routes(only(Viewer, routes!(dispatches::list_dispatches)))
        .routes(only(Viewer, routes!(dispatches::get_dispatch)))
        .routes(only(Viewer, routes!(events::list_events)))
        .routes(only(Viewer, routes!(export::export_events)))
        .routes(only(Viewer, routes!(incidents::list_incidents)))
        .routes(only(Viewer, routes!(incidents::get_incident)))
        .routes(only(Viewer, routes!(water::get_water_level)))
        .routes(only(Operator, routes!(water::set_water_level)))
        .routes(only(Viewer, routes!(signals::list_signals)))
        .routes(only(Patrol, routes!(signals::set_signal)))
        .routes(only(Operator, routes!(signals::stop_traffic)))
        .routes(only(Operator, routes!(signals::test_signal)))
        .routes(only(Patrol, routes!(dispatches::report_progress)))
        .routes(only(Operator, routes!(dispatches::open_dispatch)))
        .routes(only(Operator, routes!(alerts::acknowledge_alert)))
        .routes(only(Operator, routes!(alerts::silence_alert)))
        .routes(only(Operator, routes!(alerts::hail_vessel)))
        .routes(only(Operator, routes!(alerts::respond_to_alert)))
        .routes(only(Operator, routes!(alerts::cancel_alert)))
        .routes(only(Operator, routes!(vessels::order_klaxon)))
        .routes(only(Operator, routes!(vessels::poll_tug)))
        .routes(only(Operator, routes!(vessels::check_in_tug)))
        .routes(only(Operator, routes!(vessels::identify_vessel)))
        .routes(only(Operator, routes!(vessels::permit_vessel)))
        .routes(only(Operator, routes!(vessels::withdraw_vessel)))
        .routes(only(Operator, routes!(events::add_note)))
        .routes(only(Operator, routes!(pagers::list_pagers)))
        .routes(only(Operator, routes!(pagers::test_pager)))
        .routes(only(Admin, routes!(site::load_site).layer(site_limit)))
        .routes(only(Admin, routes!(site::get_site_file)))
        .routes(only(Admin, routes!(site::check_site).layer(site_limit)))
        .routes(only(Admin, routes!(site::get_undo, site::undo_site)))
        .routes(only(
            Admin,
            routes!(site_jobs::upload_recording, site_jobs::remove_recording).layer(site_limit),
        ))
        .routes(only(Admin, routes!(site_jobs::learn_site).layer(site_limit)))
        .routes(only(Admin, routes!(site_jobs::get_learned_site)))
        .routes(only(Admin, routes!(site_jobs::preview_site).layer(site_limit)))
        .routes(only(Admin, routes!(site_jobs::get_job, site_jobs::stop_job)))
        .routes(only(Admin, routes!(tugs::list_tugs, tugs::add_tug)))
        .routes(only(Admin, routes!(tugs::change_tug, tugs::remove_tug)))
        .routes(only(Admin, routes!(tugs::rekey_tug)))
        .routes(only(Admin, routes!(users::list_users, users::add_user)))
        .routes(only(Admin, routes!(users::change_user, users::remove_user)))
        .routes(only(Admin, routes!(tokens::list_tokens, tokens::create_token)))
        .routes(only(Admin, routes!(tokens::revoke_token)))
        .split_for_parts();
    let scheme = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme(BEARER, scheme);
    (router, document)
}

/// Get this document
#[utoipa::path(get, path = OPENAPI_PATH, tag = "station", responses((status = OK, body = Object)))]
async fn get_openapi(State(app): State<App>) -> Response {
    Json(&app.document).into_response()
}

/// Puts the guard in front of routes, and says so in their description.
fn only(role: Role, routes: UtoipaMethodRouter<App>) -> UtoipaMethodRouter<App> {
    let (schemas, mut paths, router) = anyone(routes);
    for operation in operations(&mut paths) {
        operation.security = Some(vec![SecurityRequirement::new(BEARER, [role.as_str()])]);
        let description = operation.description.take().map(|text| text + "\n\n");
        operation.description = Some(format!("{}Role: {role}.", description.unwrap_or_default()));
    }
    (schemas, paths, router.route_layer(from_fn_with_state(role, access::require)))
}

/// Leaves routes unguarded, and notes in the OpenAPI document that their errors are problem
/// documents.
fn anyone((schemas, mut paths, router): UtoipaMethodRouter<App>) -> UtoipaMethodRouter<App> {
    let problem = ContentBuilder::new().schema(Some(Ref::from_schema_name("Problem"))).build();
    for operation in operations(&mut paths) {
        let responses = &mut operation.responses.responses;
        responses.insert("default".into(), openapi::Response::new("Any other error").into());
        for (status, response) in responses {
            let RefOr::T(response) = response else { continue };
            if !status.starts_with('2') {
                response.content.insert(PROBLEM_JSON.into(), problem.clone().into());
            } else if response.description.is_empty() {
                // OpenAPI 3.1 requires one.
                response.description = "Success".into();
            }
        }
    }
    (schemas, paths, router)
}

fn operations(paths: &mut Paths) -> impl Iterator<Item = &mut Operation> {
    let items = paths.paths.values_mut();
    items.flat_map(|i| [&mut i.get, &mut i.put, &mut i.post, &mut i.patch, &mut i.delete]).flatten()
}

#[cfg(test)]
mod tests {
    use std::{env, fs};

    /// utoipa puts a parameter in the path unless it is told otherwise, and finds none by itself.
    #[test]
    fn each_route_describes_the_parameters_in_its_path_and_no_others() {
        let document = serde_json::to_value(super::table().1).unwrap();
        for (path, methods) in document["paths"].as_object().unwrap() {
            let named: Vec<_> = path.split(['{', '}']).skip(1).step_by(2).collect();
            for operation in methods.as_object().unwrap().values() {
                let parameters = operation["parameters"].as_array().into_iter().flatten();
                let in_path = parameters.filter(|parameter| parameter["in"] == "path");
                let described: Vec<_> = in_path.filter_map(|p| p["name"].as_str()).collect();
                assert_eq!(described, named, "{path}");
            }
        }
    }

    /// The console's types are generated from the file, and outside programs are written to it.
    #[test]
    fn the_published_openapi_document_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/openapi.json");
        let document = super::table().1.to_pretty_json().unwrap() + "\n";
        if env::var_os("UPDATE_OPENAPI").is_some() {
            fs::write(path, &document).unwrap();
        }
        let published = fs::read_to_string(path).unwrap();
        assert!(
            published == document,
            "docs/openapi.json is stale: run this test with UPDATE_OPENAPI=1, and read the diff"
        );
    }
}
