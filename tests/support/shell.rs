//! The command line, run in an empty folder.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use inkcap::Picture;

use super::pictures::read_png;

/// An empty folder, and the variables that commands in it get.
pub struct Shell {
    pub folder: tempfile::TempDir,
    pub env: Vec<(&'static str, String)>,
}

impl Shell {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            env: Vec::new(),
        }
    }

    /// A shell whose OpenCL is the oclgrind simulator, which reports races, stray accesses and
    /// misuse of the API on standard error.
    pub fn under_oclgrind(mut self) -> Self {
        let library = "/usr/lib/oclgrind/liboclgrind-rt.so";
        self.env = vec![
            ("OPENCL_DYLIB_PATH", library.into()),
            ("OCLGRIND_DATA_RACES", "1".into()),
            ("OCLGRIND_CHECK_API", "1".into()),
            // Bound lazily, oclgrind's LLVM would call into the other version that Mesa loads.
            ("LD_BIND_NOW", "1".into()),
        ];
        let devices = self.stdout("devices --interop copy");
        assert!(devices.contains("Oclgrind"), "oclgrind is not installed");
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    #[track_caller]
    pub fn read_bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    #[track_caller]
    pub fn read_json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).expect(name)
    }

    /// `inkcap` with the words of `line`, and no display. `INKCAP_BINARY` may give the absolute
    /// path of another build, such as an earlier release.
    pub fn command(&self, line: &str) -> Command {
        let own_binary = env!("CARGO_BIN_EXE_inkcap");
        let binary = std::env::var_os("INKCAP_BINARY").unwrap_or(own_binary.into());
        let mut command = Command::new(binary);
        command
            .args(line.split_whitespace())
            .current_dir(self.folder.path())
            .envs(self.env.clone())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output and standard error of a command that succeeds.
    #[track_caller]
    pub fn run(&self, line: &str) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let status = output.status;
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(status.success(), "`{line}` ended with {status}: {stderr}");
        (String::from_utf8(output.stdout).unwrap(), stderr)
    }

    #[track_caller]
    pub fn stdout(&self, line: &str) -> String {
        let (stdout, _) = self.run(line);
        stdout
    }

    #[track_caller]
    pub fn stderr(&self, line: &str) -> String {
        let (_, stderr) = self.run(line);
        stderr
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.stdout(line)).unwrap()
    }

    /// The bytes that `line` writes with `-o name`. Any earlier file is removed first, so that it
    /// cannot pass for the result.
    #[track_caller]
    pub fn output(&self, line: &str, name: &str) -> Vec<u8> {
        if self.path(name).exists() {
            fs::remove_file(self.path(name)).unwrap();
        }
        self.run(&format!("{line} -o {name}"));
        self.read_bytes(name)
    }

    /// The picture that `render` draws with the inputs and flags of `line`.
    #[track_caller]
    pub fn render(&self, line: &str) -> Picture {
        self.output(&format!("render --size 400x300 {line}"), "out.png");
        read_png(self.path("out.png"))
    }

    /// The SVG that `render` writes with the inputs and flags of `line`.
    #[track_caller]
    pub fn svg(&self, line: &str) -> String {
        String::from_utf8(self.output(&format!("render {line}"), "out.svg")).unwrap()
    }

    /// That SVG, as rsvg draws it on white.
    #[track_caller]
    pub fn rasterised_svg(&self, line: &str) -> Picture {
        self.svg(line);
        let status = Command::new("rsvg-convert")
            .args(["-b", "white", "out.svg", "-o", "svg.png"])
            .current_dir(self.folder.path())
            .status();
        assert!(status.expect("rsvg-convert is not installed").success());
        read_png(self.path("svg.png"))
    }

    /// What another program prints when it is run in the folder. It must not complain.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &[&str]) -> String {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.folder.path());
        let output = command.output().expect(program);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && stderr.is_empty(),
            "{program}: {stderr}"
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// Holds a command to failing with `code`, saying `words`, and leaving no file behind.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &str) {
        let count_files = || fs::read_dir(self.folder.path()).unwrap().count();
        let files_before = count_files();
        let output = self.command(line).output().unwrap();
        let status = output.status;
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            status.code() == Some(code) && stderr.contains(words),
            "`{line}` ended with {status}: {stderr}"
        );
        assert_eq!(count_files(), files_before, "`{line}` left a file");
    }
}
