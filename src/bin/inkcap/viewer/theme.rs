//! Follows the desktop's choice of a light or a dark theme. winit reports it on Windows and macOS,
//! and egui heeds that. Elsewhere the desktop has to be asked.

use std::process::{Command, Stdio};

use egui::{Color32, Theme};

// egui's own greys are faint in its thin typeface.
const TEXT_ON_LIGHT: Color32 = Color32::from_gray(45);
const TEXT_ON_DARK: Color32 = Color32::from_gray(200);
const WEAK_TEXT_OPACITY: f32 = 0.7;

/// Starts with the light theme, until the desktop says otherwise.
pub fn set_up(egui: &egui::Context) {
    egui.options_mut(|options| options.fallback_theme = Theme::Light);
    for (theme, text) in [(Theme::Light, TEXT_ON_LIGHT), (Theme::Dark, TEXT_ON_DARK)] {
        egui.style_mut_of(theme, |style| {
            let visuals = &mut style.visuals;
            visuals.widgets.noninteractive.fg_stroke.color = text;
            visuals.widgets.inactive.fg_stroke.color = text;
            visuals.weak_text_alpha = WEAK_TEXT_OPACITY;
            visuals.slider_trailing_fill = true;
        });
    }
}

/// Asks on another thread, since the desktop may be slow to answer.
pub fn follow_the_desktop(egui: &egui::Context) {
    if cfg!(any(windows, target_os = "macos")) {
        return;
    }
    let egui = egui.clone();
    std::thread::spawn(move || {
        let theme = from_environment()
            .or_else(from_portal)
            .or_else(from_gtk_settings)
            .unwrap_or(Theme::Light);
        egui.options_mut(|options| options.fallback_theme = theme);
        egui.request_repaint();
    });
}

fn from_environment() -> Option<Theme> {
    match std::env::var("GTK_THEME").ok()?.as_str() {
        "" => None,
        name if is_dark_name(name) => Some(Theme::Dark),
        _ => Some(Theme::Light),
    }
}

/// As in `Adwaita:dark` and `Breeze-Dark`.
fn is_dark_name(theme: &str) -> bool {
    theme.to_ascii_lowercase().contains("dark")
}

/// The setting that GNOME, KDE and others share. A D-Bus crate would add much to the build for this
/// one call.
fn from_portal() -> Option<Theme> {
    // With no address, dbus-send would start a bus of its own.
    std::env::var_os("DBUS_SESSION_BUS_ADDRESS")?;
    let reply = Command::new("dbus-send")
        .args([
            "--session",
            "--print-reply=literal",
            "--reply-timeout=1000",
            "--dest=org.freedesktop.portal.Desktop",
            "/org/freedesktop/portal/desktop",
            "org.freedesktop.portal.Settings.Read",
            "string:org.freedesktop.appearance",
            "string:color-scheme",
        ])
        .stdin(Stdio::null())
        .output()
        .ok()?;
    in_portal_reply(&String::from_utf8_lossy(&reply.stdout))
}

/// 0 stands for no preference.
fn in_portal_reply(reply: &str) -> Option<Theme> {
    match reply.split_whitespace().last()? {
        "1" => Some(Theme::Dark),
        "2" => Some(Theme::Light),
        _ => None,
    }
}

/// For desktops with no portal.
fn from_gtk_settings() -> Option<Theme> {
    let folders = directories::BaseDirs::new()?;
    let file = folders.config_dir().join("gtk-3.0/settings.ini");
    Some(in_gtk_settings(&std::fs::read_to_string(file).ok()?))
}

fn in_gtk_settings(settings: &str) -> Theme {
    for (key, value) in settings.lines().filter_map(|line| line.split_once('=')) {
        let is_dark = match key.trim() {
            "gtk-application-prefer-dark-theme" => matches!(value.trim(), "1" | "true"),
            "gtk-theme-name" => is_dark_name(value),
            _ => false,
        };
        if is_dark {
            return Theme::Dark;
        }
    }
    Theme::Light
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portal_and_gtk_are_understood() {
        let portal =
            |number| in_portal_reply(&format!("   variant    variant   uint32 {number}\n"));
        assert_eq!(
            [0, 1, 2].map(portal),
            [None, Some(Theme::Dark), Some(Theme::Light)]
        );
        assert_eq!(in_portal_reply(""), None);
        for (line, theme) in [
            ("gtk-application-prefer-dark-theme = true", Theme::Dark),
            ("gtk-application-prefer-dark-theme=0", Theme::Light),
            ("gtk-theme-name=Mint-Y-Dark", Theme::Dark),
            ("gtk-icon-theme-name=breeze-dark", Theme::Light),
        ] {
            assert_eq!(
                in_gtk_settings(&format!("[Settings]\n{line}\n")),
                theme,
                "{line}"
            );
        }
    }
}
